import { type Source, type WaitOptions, XioError } from "@x/channel";
import { closedError } from "@x/channel/internal";
import type { Driver } from "../engine/driver";
import type { Input } from "../engine/input";
import type { Steps } from "../engine/steps";
import type { BlockSize, Format } from "../formats/format";
import type { FormatName } from "../formats/table";
import { type PieceOptions, readPieces, type Stored, startDriver } from "../read-pieces";
import type { InternalFileOptions } from "./internal-contract";

/** The stored bytes of a decoded file, and the drivers that are at work on them. Closing it stops them all. */
export class StoredData {
  readonly format: Format<FormatName>;
  /** Absent for a channel. */
  readonly source: Source | undefined;
  readonly size: number | undefined;
  readonly options: InternalFileOptions;

  readonly #stored: Stored;
  readonly #drivers = new Set<Driver>();
  #isChannelTaken = false;
  #closing: Promise<void> | undefined;

  constructor(stored: Stored, format: Format<FormatName>, options: InternalFileOptions) {
    this.#stored = stored;
    this.format = format;
    this.source = "source" in stored ? stored.source : undefined;
    this.size = this.source?.size ?? options.storedSize;
    this.options = options;
  }

  get isCompressed(): boolean {
    return this.format.name !== "plain";
  }

  checkOpen(options?: WaitOptions): void {
    if (this.#closing) throw closedError("the file");
    options?.signal?.throwIfAborted();
  }

  /** The source, for `purpose`, which is named in the error if there is none. */
  seekable(purpose: string): Source {
    this.checkOpen();
    if (this.source) return this.source;
    const message = `${purpose} needs seeking, but this input can only be read in order; save it to a file first`;
    throw new XioError("ERR_UNSUPPORTED", message);
  }

  /** Starts decoding. The driver must be given to `release`. */
  async start(request: PieceOptions): Promise<Driver> {
    this.checkOpen();
    const { threads, trailing } = this.options;
    return this.#adopt(
      await readPieces(await this.#fromStart(), this.format.name, { threads, trailing, ...request }),
    );
  }

  /** Shows `visit` each block that the file's own table lists. False if there is no table that covers the file. */
  async listBlocks(visit: (block: BlockSize) => void, options: WaitOptions): Promise<boolean> {
    const { format, source } = this;
    if (!source || !format.loadLister) return false;
    const list = await format.loadLister();
    let isListed = false;
    function* listing(input: Input): Steps {
      isListed = yield* list(input, input.size as number, visit);
    }
    const driver = await this.#adopt(startDriver({ source }, listing, { threads: 1, aheadUntil: 0 }));
    await driver.next(options).finally(() => this.release(driver));
    return isListed;
  }

  /** Keeps track of a driver, so that closing the file stops it. When its read is over, it must be given to `release`. */
  async #adopt(driver: Driver): Promise<Driver> {
    if (this.#closing) await driver.close();
    this.checkOpen();
    this.#drivers.add(driver);
    return driver;
  }

  release(driver: Driver): Promise<void> {
    this.#drivers.delete(driver);
    return driver.close();
  }

  /** Rejects if what was read may be a mix of two versions of the file. */
  async assertUnchanged(): Promise<void> {
    if (!this.#closing) await this.source?.assertUnchanged?.();
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    await Promise.allSettled([...this.#drivers].map((driver) => this.release(driver)));
    await ("source" in this.#stored ? this.#stored.source : this.#stored.channel).close();
  }

  async #fromStart(): Promise<Stored> {
    if (this.source) return this.#stored;
    if (!this.#isChannelTaken) {
      this.#isChannelTaken = true;
      return this.#stored;
    }
    const channel = await this.options.reopen?.();
    if (channel) return { channel };
    const message =
      "a stream can be read only once, and reading it again needs seeking; save it to a file first";
    throw new XioError("ERR_UNSUPPORTED", message);
  }
}
