import type { Channel, Source, SourceIdentity } from "../contracts";
import { chunkChannel } from "../guards/channel";
import { closedError } from "../guards/lifetime";
import { guardSource } from "../guards/source";
import type { OpenedLocation, SourceOptions } from "../location";
import { stoppable } from "../waiting";
import { download } from "./download";
import type { Exchange } from "./exchange";
import { identify } from "./identity";
import { KnownContent } from "./known-content";
import { Mirrors } from "./mirrors";
import { type InOrder, probe, type Seekable } from "./probe";
import { type Link, patienceOf } from "./retries";
import type { Transport } from "./transport";

/** A source if the server seeks, and otherwise a channel over one download. */
export async function openRemote(transport: Transport, options: SourceOptions): Promise<OpenedLocation> {
  const link = { transport, ...patienceOf(options) };
  const found = await probe(link, options.signal);
  const { name } = transport;
  if ("head" in found) {
    const { identity, mirror } = await identify(transport, found);
    return { name, source: remoteSource(link, found, identity), mirror };
  }
  const known = new KnownContent();
  return {
    name,
    size: found.file.size,
    reason: found.reason,
    isDecoded: found.mayBeDecoded,
    channel: wholeChannel(link, found, known, found.exchange),
    reopen: async () => wholeChannel(link, found, known),
  };
}

const nextOf = async (chunks: AsyncGenerator<Uint8Array>): Promise<Uint8Array | null> =>
  (await chunks.next()).value ?? null;

function remoteSource(
  link: Link,
  { file, head }: Seekable,
  identity?: SourceIdentity,
): Source & AsyncDisposable {
  const { name } = link.transport;
  const closing = new AbortController();
  const mirrors = new Mirrors(link, file, head);

  /** Gives the next chunk of `[start, end)` at each call: the first bytes from memory, and the rest downloaded. */
  function read(start: number, end: number, signal: AbortSignal): () => Promise<Uint8Array | null> {
    const chunks = download(link, mirrors, { start: Math.max(start, head.length), end }, signal);
    let inHead = start < head.length;
    return () => {
      if (!inHead) return nextOf(chunks);
      inHead = false;
      return Promise.resolve(head.subarray(start, end));
    };
  }

  return guardSource({
    size: file.size,
    name,
    identity,
    holds: `The source ${name}`,
    remote: true,
    mergeGap: 1024 * 1024,
    maxRead: 8 * 1024 * 1024,
    async fill(into, position, callersSignal) {
      const end = position + into.length;
      if (end <= head.length) return into.set(head.subarray(position, end));
      const { signal, stop } = stoppable(closing.signal, callersSignal);
      try {
        let filled = 0;
        const next = read(position, end, signal);
        for (let chunk = await next(); chunk; chunk = await next()) {
          into.set(chunk, filled);
          filled += chunk.length;
        }
      } finally {
        stop();
      }
    },
    channel(start, end) {
      const { signal, stop } = stoppable(closing.signal);
      return chunkChannel({ holds: `A download from ${name}`, next: read(start, end, signal), close: stop });
    },
    close: () => closing.abort(closedError("The source")),
  });
}

function wholeChannel(
  link: Link,
  { file }: InOrder,
  known: KnownContent,
  started?: Exchange,
): Channel & AsyncDisposable {
  const { signal, stop } = stoppable();
  const whole = { start: 0, end: file.size ?? Number.POSITIVE_INFINITY };
  const chunks = known.check(download(link, new Mirrors(link, file), whole, signal, started));
  return chunkChannel({
    holds: `The download of ${link.transport.name}`,
    next: () => nextOf(chunks),
    close() {
      stop();
      started?.cancel();
    },
  });
}
