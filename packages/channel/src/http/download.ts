import type { ByteRange } from "../reading/plan-reads";
import { onAbort } from "../waiting";
import { placeBody, type RemoteFile, requestHeaders } from "./answers";
import { type Asking, Exchange, GAVE_WAY } from "./exchange";
import { Setback } from "./failures";
import { HttpError } from "./http-error";
import type { Mirrors } from "./mirrors";
import { type Link, Retries } from "./retries";

/**
 * The bytes of a range, in one request if all goes well. Otherwise it asks again from the missing byte,
 * of the same version. The range's end is infinite if the size is unknown. Aborting frees the connection.
 * `started` is a request for the range that has been answered already.
 */
export async function* download(
  link: Link,
  mirrors: Mirrors,
  { start, end }: ByteRange,
  signal: AbortSignal,
  started?: Exchange,
): AsyncGenerator<Uint8Array> {
  const { host } = link.transport;
  const { file } = mirrors;
  const retries = new Retries(link, { isOpen: true });
  let exchange = started;
  const stop = onAbort(signal, () => exchange?.cancel());
  try {
    for (let position = start; position < end; ) {
      const asked = { start: position, end };
      try {
        exchange ??= await Exchange.start(link, requestFor(file, asked, retries), signal);
        exchange.canResume = file.ranges !== "none";
        signal.throwIfAborted();
        await mirrors.check(exchange, signal);
        const sent = placeBody(file, exchange.response, asked, host);
        let offset = sent.start;
        while (offset < Math.min(sent.end, end)) {
          const chunk = await exchange.next();
          if (!chunk) break;
          const wanted = chunk.subarray(Math.max(0, position - offset), Math.min(chunk.length, end - offset));
          offset += chunk.length;
          if (offset >= sent.end) await checkEnded(exchange, sent, offset, host);
          if (wanted.length === 0) continue;
          position += wanted.length;
          retries.progress();
          yield wanted;
        }
        signal.throwIfAborted();
        if (sent.end === Number.POSITIVE_INFINITY && offset === position) return;
        // An answer may stop short, but not at nothing.
        if (position === asked.start)
          throw new Setback(exchange.response.status, `${host} ended its answer at byte ${offset}`);
      } catch (error) {
        exchange?.cancel();
        if (error === GAVE_WAY) continue;
        if (error instanceof Setback && position > 0 && !canResume(file)) {
          const why = "it gives no length, ETag or date by which to resume the same file";
          throw new HttpError(error.status, `${error.message}; ${why}`);
        }
        await retries.after(error, signal);
      } finally {
        exchange?.cancel();
        exchange = undefined;
      }
    }
  } finally {
    stop();
  }
}

const requestFor = (file: RemoteFile, { start, end }: ByteRange, retries: Retries): Asking => ({
  method: "GET",
  headers: requestHeaders(file, start, end),
  encoded: file.encoded,
  etagHost: file.host,
  isRepeat: retries.isRepeat,
  anotherWay: retries.wantsAnotherWay,
});

const canResume = ({ size, etag, modified }: RemoteFile): boolean => (size ?? etag ?? modified) !== undefined;

/** Throws if a body that has come to `offset` goes on beyond the range that it was said to hold. */
async function checkEnded(exchange: Exchange, sent: ByteRange, offset: number, host: string): Promise<void> {
  // Reading on to the body's end also lets the connection be used again. A failure there loses nothing.
  if (offset === sent.end && !(await exchange.next().catch(() => null))?.length) return;
  throw new HttpError(
    exchange.response.status,
    `${host} sent more than the bytes ${sent.start}-${sent.end} that it announced`,
  );
}
