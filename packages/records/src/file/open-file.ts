import { type Source, type WaitOptions, XioError } from "@x/channel";
import { closedError, descriptorOf } from "@x/channel/internal";
import type { FormatName } from "@x/codec";
import type { InternalFile } from "@x/codec/internal";
import type { Index } from "../indexing/index-reader";
import type { Split } from "../splits/split";
import type { Dialect } from "../text/dialect";
import type { RecordSettings } from "../text/settings";
import { KnownBoundaries } from "./known-boundaries";
import type { LazyFingerprinter } from "./lazy-fingerprinter";
import { RecordMarks } from "./record-marks";
import { StreamRead } from "./stream-read";
import { type SpelledOptions, Warnings } from "./warnings";

/** What a file has that can be read at any position. */
export interface Seekable {
  /** Its stored bytes. */
  readonly source: Source;
  /** The same without the cache of a remote file, for reads that are few and far apart. */
  readonly uncached: Source;
  readonly fingerprinter: LazyFingerprinter;
  readonly isRemote: boolean;
}

/** A location that has been opened. */
export interface Opened {
  readonly location: unknown;
  readonly name: string | undefined;
  readonly options: SpelledOptions;
  readonly decoded: InternalFile;
  readonly seekable?: Seekable;
  /** Why it can't seek, as a clause, where that isn't plain. */
  readonly reason?: string;
  /** Whether it came with a Content-Encoding, which has been undone. */
  readonly isDecodedOnTheWay?: boolean;
  /** Set for a member of an archive. One that `isWrapped` is deflated, and is read as a gzip file. */
  readonly member?: { readonly archive: "zip" | "tar"; readonly isWrapped: boolean };
}

/** All that the reads of one file share: its decoded bytes, its index and its warnings. Closing it stops every read. */
export class OpenFile {
  readonly name: string | undefined;
  readonly options: SpelledOptions;
  readonly decoded: InternalFile;
  readonly member: Opened["member"];
  readonly warnings: Warnings;
  readonly marks: RecordMarks = new RecordMarks();
  readonly boundaries: KnownBoundaries = new KnownBoundaries();
  readonly streamRead: StreamRead;
  /** The first decoded bytes, once a read that starts elsewhere has needed them. */
  head: Uint8Array | undefined;
  /** The dialect that was last fitted to the head for such a read. */
  fitted: { readonly settings: RecordSettings; readonly dialect: Dialect } | undefined;
  /** The split that a task was given this file for, while that task runs. */
  taskSplit: Split | undefined;
  /** Whether it is known to be a tar, and is read for its members. */
  isReadAsTar = false;

  readonly #opened: Opened;
  #stopIndex: AbortController | undefined;
  #index: Promise<Index | undefined> | undefined;
  #container: { close(): Promise<void> } | undefined;
  #closing: Promise<void> | undefined;

  constructor(opened: Opened) {
    this.#opened = opened;
    this.name = opened.name;
    this.options = opened.options;
    this.decoded = opened.decoded;
    this.member = opened.member;
    this.streamRead = new StreamRead(opened.decoded);
    this.warnings = new Warnings(opened.name, opened.options);
  }

  /** The format that its users are told. */
  get format(): FormatName {
    return this.member?.isWrapped ? "deflate" : this.decoded.format;
  }

  /** For a local file that is not compressed, while it is open. */
  get descriptor(): number | undefined {
    const source = this.#opened.seekable?.source;
    return source && !this.decoded.isCompressed ? descriptorOf(source) : undefined;
  }

  get isRemote(): boolean {
    return this.#opened.seekable?.isRemote ?? false;
  }

  get isDecodedOnTheWay(): boolean {
    return this.#opened.isDecodedOnTheWay ?? false;
  }

  /** What seeking needs, for `purpose`, which is named in the error if the file can't seek. */
  seekable(purpose: string): Seekable {
    this.checkOpen();
    const { seekable, reason = "this input can only be read in order" } = this.#opened;
    if (seekable) return seekable;
    throw new XioError("ERR_UNSUPPORTED", `${purpose} needs seeking, but ${reason}; save it to a file first`);
  }

  checkOpen(options?: WaitOptions): void {
    if (this.#closing) throw closedError("the file");
    options?.signal?.throwIfAborted();
  }

  /** The index, if there is one. It is opened when it is first of use. */
  async index(): Promise<Index | undefined> {
    this.checkOpen();
    const { index } = this.options;
    if (index === false || (index === undefined && !this.decoded.canSeek)) return undefined;
    const { fingerprinter } = this.seekable("an index");
    this.#stopIndex ??= new AbortController();
    const { signal } = this.#stopIndex;
    this.#index ??= import("../indexing/find-index").then(({ findIndex }) =>
      findIndex(this.#opened.location, fingerprinter, { ...this.options, signal }),
    );
    return this.#index;
  }

  /** For a read that stops early: rejects if what it gave may be a mix of two versions of the file. */
  async assertUnchanged(): Promise<void> {
    if (!this.#closing) await this.#opened.seekable?.source.assertUnchanged?.();
  }

  /** Has `close` close what this file lies in as well. */
  alsoClose(container: { close(): Promise<void> }): void {
    this.#container = container;
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    this.#stopIndex?.abort(closedError("the file"));
    this.streamRead.close();
    const closingIndex = this.#index?.then((index) => index?.close()).catch(() => {});
    await this.decoded.close().finally(() => Promise.all([closingIndex, this.#container?.close()]));
  }
}
