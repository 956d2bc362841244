// Small files are fetched and decoded ahead of their reader, many at once, within bounds.
import { isDamage } from "@x/channel/internal";
import type { FormatName } from "@x/codec";
import { type DecodeAhead, startDecodingAhead, type TakeWhole } from "@x/codec/internal";
import { isPlainContent } from "../archives/member";
import { formatOf } from "../file/opening";
import type { OpenOptions } from "../options";
import type { Entry, Held, Part } from "./entry";

const MOST_STORED_AHEAD = 32 * 2 ** 20;
/** The window starts small, for a reader that wants only the first records, and doubles with each file that is taken. */
const WINDOW = { first: 4, most: 256 };

/** A part whose turn has come. */
export interface Fetched<E extends Entry> extends Part<E> {
  /** Gives nothing if it was not fetched, and is to be opened as any file. It rejects if the fetch failed. */
  take(): Promise<Held | undefined>;
}

export interface Fetching {
  readonly decoder: DecodeAhead;
  readonly options: OpenOptions;
  /** The most fetches that are under way. */
  readonly atOnce: number;
  /** Ends all fetches, and any wait for the next part. */
  readonly signal: AbortSignal;
}

/** What the fetches of one read share. Its decoder must be closed. */
export async function startFetching(settings: Omit<Fetching, "decoder">): Promise<Fetching> {
  return { ...settings, decoder: await startDecodingAhead(settings.options.threads) };
}

type Arrival = Pick<Held, "stored" | "format" | "isWrapped"> & { readonly takeWhole?: TakeWhole };

function beginDecoding(
  stored: Uint8Array,
  name: string,
  { decoder, options }: Fetching,
  wrapping?: FormatName,
): Arrival {
  const format = wrapping ?? options.format ?? formatOf(stored, name);
  return {
    stored,
    format,
    isWrapped: wrapping !== undefined,
    takeWhole: format && decoder.add(stored, format),
  };
}

/** A member whose content is compressed again is held as that content, just as if the zip had stored it. */
async function endDecoding(
  { stored, format, isWrapped, takeWhole }: Arrival,
  name: string,
  fetching: Fetching,
): Promise<Held> {
  const whole = await takeWhole?.();
  if (!isWrapped || !whole || (!fetching.options.format && isPlainContent(whole.bytes, name)))
    return { stored, format, isWrapped, whole };
  const content = new Uint8Array(whole.bytes);
  whole.release();
  return endDecoding(beginDecoding(content, name, fetching), name, fetching);
}

async function fetchOne(entry: Entry, fetching: Fetching): Promise<Arrival | undefined> {
  try {
    return beginDecoding(
      await entry.fetch(fetching.signal, fetching.options),
      entry.name,
      fetching,
      entry.wrapping,
    );
  } catch (error) {
    // An ordinary read gives what comes before the damage.
    if (isDamage(error)) return undefined;
    throw error;
  }
}

/** Lets one waiter sleep until something has changed. */
class Bell {
  ring = (): void => {};

  wait(): Promise<void> {
    return new Promise((resolve) => (this.ring = resolve));
  }
}

/**
 * Gives the parts in order. Whoever leaves the loop early must abort `fetching.signal`, or the wait for a next
 * part may go on.
 */
export async function* fetchAhead<E extends Entry>(
  parts: AsyncIterable<Part<E>> | Iterable<Part<E>>,
  fetching: Fetching,
): AsyncGenerator<Fetched<E>, void, void> {
  /** The first is the one that is being read. */
  const queue: { part: Part<E>; arrival: Promise<Arrival | undefined> | undefined }[] = [];
  const [forReader, forFetcher] = [new Bell(), new Bell()];
  let [window, underWay, storedAhead] = [WINDOW.first, 0, 0];
  let isLeft = false;
  let end: { error?: unknown; hasFailed: boolean } | undefined;

  function begin({ entry, range }: Part<E>): Promise<Arrival | undefined> | undefined {
    if (!entry.isSmall || range) return undefined;
    underWay++;
    storedAhead += entry.size ?? 0;
    const arrival = fetchOne(entry, fetching);
    const settle = (): void => {
      underWay--;
      forFetcher.ring();
    };
    arrival.then(settle, settle);
    return arrival;
  }

  const isFull = (): boolean =>
    queue.length >= window ||
    underWay >= fetching.atOnce ||
    storedAhead >= MOST_STORED_AHEAD ||
    queue.at(-1)?.part.entry.holdsUpNext === true;

  async function fetchAll(): Promise<void> {
    for await (const part of parts) {
      if (isLeft) return;
      queue.push({ part, arrival: begin(part) });
      forReader.ring();
      while (isFull() && !isLeft) await forFetcher.wait();
      if (isLeft) return;
    }
  }

  void fetchAll()
    .then(
      () => (end = { hasFailed: false }),
      (error) => (end = { hasFailed: true, error }),
    )
    .then(() => forReader.ring());
  try {
    for (;;) {
      while (queue.length === 0 && !end) await forReader.wait();
      if (queue.length === 0) break;
      const { part, arrival } = queue[0];
      const take = async (): Promise<Held | undefined> => {
        const arrived = await arrival;
        return arrived && endDecoding(arrived, part.entry.name, fetching);
      };
      yield { entry: part.entry, range: part.range, take };
      queue.shift();
      if (arrival) storedAhead -= part.entry.size ?? 0;
      window = Math.min(2 * window, WINDOW.most);
      forFetcher.ring();
    }
    if (end?.hasFailed) throw end.error;
  } finally {
    isLeft = true;
    forFetcher.ring();
  }
}
