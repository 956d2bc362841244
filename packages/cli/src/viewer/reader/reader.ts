import type { ProgressOptions, RecordFile, RecordOptions, RecordSet } from "@x/records";
import { type InputOptions, isSet } from "@x/records/internal";
import type { Command, PageLocation, Report, Sent, Shown, View } from "../messages";
import { FileList } from "./file-list";
import { Pager } from "./pager";
import { search } from "./search";
import { type Settled, settleView } from "./settle-view";

const PROGRESS_MS = 200;

/** What differs between a reader in the command and one in a browser. */
export interface ReaderHost {
  open(
    options: Pick<InputOptions, "signal" | "onWarning" | "onError">,
    location?: PageLocation,
  ): Promise<{ input: RecordFile | RecordSet; name: string }>;
  /** What the user has said about the records beforehand. */
  readonly given?: RecordOptions;
  /** Words an error for the page. */
  explain(error: unknown): string;
  tell(report: Sent<Report>): void;
}

/** One command on its way. */
interface Turn {
  readonly watch: ProgressOptions;
  tell(report: Report): void;
}

/** Obeys the commands of one page, one at a time. */
export class Reader {
  readonly #host: ReaderHost;
  #running = { id: 0, stop: new AbortController(), settled: Promise.resolve() };
  #set: { readonly input: RecordSet; readonly list: FileList } | undefined;
  #file: { readonly input: RecordFile; readonly name: string } | undefined;
  #viewed: { readonly settled: Settled; readonly pager: Pager } | undefined;

  constructor(host: ReaderHost) {
    this.#host = host;
  }

  /** Stops the command before this one. How it goes is reported, never thrown. */
  receive(command: Sent<Command>): void {
    const { id } = command;
    this.#running.stop.abort();
    const stop = new AbortController();
    this.#running = { id, stop, settled: this.#running.settled.then(() => this.#run(command, stop.signal)) };
  }

  /** Never rejects, since nobody is left to tell. */
  async close(): Promise<void> {
    this.#running.stop.abort();
    await this.#running.settled;
    await this.#closeInput().catch(() => {});
  }

  async #run(command: Sent<Command>, signal: AbortSignal): Promise<void> {
    const tell: Turn["tell"] = (report) => this.#host.tell({ ...report, id: command.id });
    let toldAt = performance.now();
    const onProgress: ProgressOptions["onProgress"] = (progress) => {
      if (performance.now() - toldAt < PROGRESS_MS) return;
      toldAt = performance.now();
      tell({ type: "progress", progress });
    };
    try {
      signal.throwIfAborted();
      await this.#obey(command, { watch: { signal, onProgress }, tell });
      tell({ type: command.type === "cancel" ? "cancelled" : "done" });
    } catch (error) {
      tell(signal.aborted ? { type: "cancelled" } : { type: "failed", message: this.#host.explain(error) });
    }
  }

  async #obey(command: Command, turn: Turn): Promise<void> {
    const { watch, tell } = turn;
    switch (command.type) {
      case "open":
        return this.#open(command.location, turn);
      case "list":
        return this.#set?.list.list(command, watch, (file) => tell({ type: "file", file }));
      case "pick":
        return this.#pick(command.key, turn);
      case "view":
        return this.#view(command.view, turn);
      case "page":
        return tell({ type: "page", page: await this.#current().pager.page(command.place, watch) });
      case "jump":
        return tell({ type: "page", page: await this.#current().pager.jump(command.fraction, watch) });
      case "tail":
        return tell({ type: "page", page: await this.#current().pager.tail(watch) });
      case "search":
        for await (const hits of search(this.#current().settled, command.query, watch))
          tell({ type: "hits", hits });
    }
  }

  #current(): { readonly settled: Settled; readonly pager: Pager } {
    if (!this.#viewed) throw new Error("no file is shown");
    return this.#viewed;
  }

  async #open(location: PageLocation | undefined, turn: Turn): Promise<void> {
    await this.#closeInput();
    const onWarning = (message: string): void =>
      this.#host.tell({ type: "warning", message, id: this.#running.id });
    // One file that can't be listed must not hide the others.
    const onError = (error: Error, name: string): void => onWarning(`${name}: ${this.#host.explain(error)}`);
    const { input, name } = await this.#host.open(
      { signal: turn.watch.signal, onWarning, onError },
      location,
    );
    if (isSet(input)) {
      this.#set = { input, list: new FileList(input) };
      return turn.tell({ type: "set", name });
    }
    this.#file = { input, name };
    await this.#view({}, turn);
  }

  async #pick(key: number, turn: Turn): Promise<void> {
    await this.#closeFile();
    const picked = this.#set?.list.get(key);
    if (!picked) throw new Error("that file is not in the list");
    this.#file = { input: await picked.open({ signal: turn.watch.signal }), name: picked.name };
    await this.#view({}, turn);
  }

  async #view(view: View, { watch, tell }: Turn): Promise<void> {
    await this.#closeView();
    if (!this.#file) throw new Error("no file is open");
    const onShown = (shown: Shown): void => tell({ type: "shown", shown });
    const settled = await settleView(this.#file, view, { ...watch, given: this.#host.given, onShown });
    const pager = new Pager(settled, this.#host.explain);
    this.#viewed = { settled, pager };
    tell({ type: "page", page: await pager.jump(0, watch) });
  }

  async #closeView(): Promise<void> {
    const viewed = this.#viewed;
    this.#viewed = undefined;
    await viewed?.pager.close();
  }

  async #closeFile(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await this.#closeView();
    await file?.input.close();
  }

  async #closeInput(): Promise<void> {
    const set = this.#set;
    this.#set = undefined;
    await this.#closeFile();
    await set?.input.close();
  }
}
