// All reading happens here, so that the page never waits for a decoder.
import { open, type ProgressOptions, type RecordFile, type RecordOptions } from "@x/io";
import { type Command, MOST_HITS, type Query, type Report, type Sent } from "../messages";
import { explain } from "./explain";
import { shownLine } from "./line";
import { Pager } from "./pager";

const PROGRESS_MS = 100;
/** A search sees whole lines, and stops with an error at one longer than this. */
const SEARCHED_BYTES = 64 * 2 ** 20;
const MOST_THREADS = 4;

type Tell = (report: Report) => void;

let file: RecordFile | undefined;
let pager: Pager | undefined;
let text: RecordOptions = {};
let running = { stop: new AbortController(), settled: Promise.resolve() };

async function search(file: RecordFile, query: Query, watch: ProgressOptions, tell: Tell): Promise<void> {
  const { pattern, ...how } = query;
  const options = { ...text, ...how, ...watch, limit: MOST_HITS, maxRecordBytes: SEARCHED_BYTES };
  for await (const matches of file.matches(pattern, options)) {
    const hits = matches.map(({ line, number }) => ({
      ...shownLine(line, { part: 1, skip: number - 1 }),
      number,
    }));
    tell({ type: "hits", hits });
  }
}

async function obey(command: Command, watch: ProgressOptions, tell: Tell): Promise<void> {
  if (command.type === "open") {
    await file?.close();
    [file, pager] = [undefined, undefined];
    text = { encoding: command.encoding, invalid: "replace" };
    const threads = Math.min(navigator.hardwareConcurrency, MOST_THREADS);
    // Few retries, since a refusal by CORS looks like a lost connection.
    file = await open(command.location, { signal: watch.signal, threads, retries: 2 });
    const info = await file.info({ ...text, ...watch, scan: false });
    pager = new Pager(file, info, text);
    tell({ type: "opened", info });
    tell({ type: "page", page: await pager.jump(0, watch) });
  }
  if (!file || !pager) return;
  if (command.type === "page") tell({ type: "page", page: await pager.page(command.place, watch) });
  if (command.type === "jump") tell({ type: "page", page: await pager.jump(command.fraction, watch) });
  if (command.type === "tail") tell({ type: "page", page: await pager.tail(watch) });
  if (command.type === "search") await search(file, command.query, watch, tell);
}

async function run(command: Sent<Command>, signal: AbortSignal): Promise<void> {
  const tell: Tell = (report) => postMessage({ ...report, id: command.id });
  let toldAt = performance.now();
  const onProgress: ProgressOptions["onProgress"] = (progress) => {
    if (performance.now() - toldAt < PROGRESS_MS) return;
    toldAt = performance.now();
    tell({ type: "progress", progress });
  };
  try {
    signal.throwIfAborted();
    await obey(command, { signal, onProgress }, tell);
    tell({ type: command.type === "cancel" ? "cancelled" : "done" });
  } catch (error) {
    tell(signal.aborted ? { type: "cancelled" } : { type: "failed", message: explain(error) });
  }
}

self.onmessage = ({ data }: MessageEvent<Sent<Command>>) => {
  running.stop.abort();
  const stop = new AbortController();
  running = { stop, settled: running.settled.then(() => run(data, stop.signal)) };
};
