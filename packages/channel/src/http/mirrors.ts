// An address may redirect to several hosts, and an ETag belongs to the host that gave it.
import { describeFile, placeBody, type RemoteFile } from "./answers";
import { Exchange } from "./exchange";
import { Setback } from "./failures";
import type { Link } from "./retries";
import { changedError, checkSameFile } from "./same-file";

/** The hosts that have been shown to have the file that was opened, and how each describes it. */
export class Mirrors {
  /** As the first answer described it. */
  readonly file: RemoteFile;
  readonly #link: Link;
  readonly #head: Uint8Array;
  readonly #copies = new Map<string | undefined, RemoteFile>();

  /** `head` is the file's first bytes, if they are kept. */
  constructor(link: Link, file: RemoteFile, head: Uint8Array = new Uint8Array(0)) {
    this.file = file;
    this.#link = link;
    this.#head = head;
    this.#copies.set(file.host, file);
  }

  /** Rejects unless the answer is of the file that was opened. Later requests then go where it came from. */
  async check(exchange: Exchange, signal: AbortSignal): Promise<void> {
    const { response, server } = exchange;
    const known = this.#copies.get(server?.url.host);
    if (known) checkSameFile(known, response, this.#link.transport.host);
    else if (server) this.#copies.set(server.url.host, await this.#proveCopy(exchange, server.url, signal));
    server?.keep();
  }

  /**
   * Bytes of two hosts are about to be joined, so a new one needs the same size, the same first bytes, and
   * the same ETag or date. Without either nothing tells two versions of one size apart.
   */
  async #proveCopy({ response }: Exchange, url: URL, signal: AbortSignal): Promise<RemoteFile> {
    const { file } = this;
    const { etag, modified } = describeFile(response, file.ranges);
    checkSameFile({ ...file, etag: undefined, modified: undefined }, response, url.host);
    const isVouchedFor = (file.etag && file.etag === etag) || (file.modified && file.modified === modified);
    if (!isVouchedFor && (file.etag || file.modified)) {
      throw new Setback(
        response.status,
        `${file.host} stopped serving the file, and the mirror ${url.host} has another ETag and date, so it may have another version`,
      );
    }
    const copy = { ...file, etag, modified, host: url.host };
    if (this.#head.length > 0) await this.#compareHead(copy, url, signal);
    return copy;
  }

  async #compareHead(copy: RemoteFile, via: URL, signal: AbortSignal): Promise<void> {
    const head = this.#head;
    const headers = { range: `bytes=0-${head.length - 1}` };
    const exchange = await Exchange.start(this.#link, { method: "GET", headers, via }, signal);
    const stop = exchange.cancelOn(signal);
    try {
      checkSameFile(copy, exchange.response, via.host);
      const sent = placeBody(copy, exchange.response, { start: 0, end: head.length }, via.host);
      for (let offset = 0; offset < Math.min(sent.end, head.length); ) {
        const chunk = await exchange.next();
        if (!chunk) throw new Setback(exchange.response.status, `${via.host} ended its answer early`);
        if (head.subarray(offset, offset + chunk.length).some((byte, i) => byte !== chunk[i]))
          throw changedError(`on the mirror ${via.host} it starts with other bytes`);
        offset += chunk.length;
      }
    } finally {
      stop();
      exchange.cancel();
    }
  }
}
