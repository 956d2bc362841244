import type { BlockPiece, ByteRange, WaitOptions } from "@x/channel";
import { checkCount } from "@x/channel/internal";
import { countCores } from "#platform";
import type { Findings } from "../engine/decoder";
import { corrupt, isDamage } from "../engine/faults";
import type { Piece } from "../engine/steps";
import type { PieceOptions } from "../read-pieces";
import { CheckpointList, FILE_START, type Place } from "./checkpoint-list";
import type { BlockRead, Checks, DecodedPiece, DecodingOptions } from "./contract";
import type { StoredData } from "./stored-data";

/** A range that ends within this many decoded bytes of where decoding starts is read without reading ahead. */
const SHORT_RANGE = 4 * 2 ** 20;

export type Pieces = AsyncGenerator<Piece & DecodedPiece, void, void>;

/** What the checkpoints add to a decoder's request. */
type Help = Pick<PieceOptions, "known" | "checkpoints">;

function checksOf({ checked, unchecked, warnings }: Findings): Checks {
  if (!checked) return { checksums: "none", warnings: [...warnings] };
  return { checksums: unchecked ? "some" : "all", warnings: [...warnings] };
}

/** The ways to read stored data. It alone decides when checkpoints are loaded, and how they are used. */
export class Reads {
  readonly #data: StoredData;
  #checkpoints: Promise<CheckpointList | undefined> | undefined;

  constructor(data: StoredData) {
    this.#data = data;
  }

  async checkpoints(): Promise<CheckpointList | undefined> {
    this.#data.checkOpen();
    this.#checkpoints ??= this.#data.options
      .checkpoints?.()
      .then((store) => store && new CheckpointList(store));
    return this.#checkpoints;
  }

  /** Whether a stored position is reached sooner from a checkpoint than by the format's own means. */
  get jumpsByCheckpoints(): boolean {
    const { access } = this.#data.format;
    return access === "walk" || access === "decode";
  }

  /** The nearest place at or before a decoded offset from which decoding can start. */
  async placeBefore(offset: number): Promise<Place> {
    if (!this.#data.isCompressed && this.#data.source) return { block: offset, decoded: offset };
    return (await (await this.checkpoints())?.placeBefore("decoded", offset)) ?? FILE_START;
  }

  /** With `everyBlock`, each block begins a piece. */
  async *blocks(options: BlockRead, { everyBlock = false } = {}): Pieces {
    const { start = 0, takes } = options;
    checkCount("start", start);
    if (options.end !== undefined) checkCount("end", options.end, start);
    this.#data.checkOpen(options);
    const isPart = start > 0 || options.end !== undefined;
    const size = isPart ? this.#data.seekable("reading a part").size : 0;
    const end = options.end !== undefined && options.end < size ? options.end : undefined;
    const aheadUntil = takes === "little" ? start : end;
    yield* this.decode({ start, end, aheadUntil, everyBlock, ...(await this.#helpFor(start)) }, options);
  }

  async *range(
    { start = 0, end = Number.POSITIVE_INFINITY }: Partial<ByteRange>,
    options: DecodingOptions,
  ): AsyncGenerator<BlockPiece, void, void> {
    const { isCompressed } = this.#data;
    checkCount("the range's start", start);
    if (end !== Number.POSITIVE_INFINITY) checkCount("the range's end", end, start);
    this.#data.checkOpen(options);
    if (start === end) return;
    const { block, decoded } = await this.placeBefore(start);
    // Even the first span of a gzip file is read by its checkpoints, so that it is checked before it is delivered.
    const checkpoints = isCompressed ? await this.checkpoints() : undefined;
    const isShort = options.takes === "little" || end - decoded < SHORT_RANGE;
    let aheadUntil: number | undefined = end;
    if (isCompressed) aheadUntil = isShort ? block : undefined;

    let position = decoded;
    for await (const piece of this.decode({ start: block, known: block, checkpoints, aheadUntil }, options)) {
      if (checkpoints && position === decoded && block > 0 && piece.block !== block) {
        throw checkpoints.mismatch(corrupt(this.#data.format.name, block, "no block starts here"));
      }
      const bytes = piece.bytes.subarray(
        Math.max(0, start - position),
        Math.min(piece.bytes.length, end - position),
      );
      position += piece.bytes.length;
      if (bytes.length > 0) yield { bytes, block: piece.block };
      if (position >= end) return this.#data.assertUnchanged();
    }
  }

  /** It uses no checkpoints, since those would have a whole span fetched and inflated for a few bytes. */
  async head(length: number, { signal }: WaitOptions): Promise<Uint8Array> {
    checkCount("length", length);
    this.#data.seekable("reading the head apart");
    const head = new Uint8Array(length);
    let filled = 0;
    try {
      for await (const { bytes } of this.decode({ threads: 1, aheadUntil: 0 }, { signal })) {
        const part = bytes.subarray(0, length - filled);
        head.set(part, filled);
        filled += part.length;
        if (filled === length) break;
      }
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
    return head.subarray(0, filled);
  }

  /** Runs the format's decoder on exactly this request. */
  async *decode(
    request: PieceOptions,
    { signal, takes = "all", trim, onProgress, onChecked }: BlockRead,
  ): Pieces {
    const data = this.#data;
    const findings: Findings = { checked: false, unchecked: false, warnings: new Set() };
    data.checkOpen({ signal });
    const driver = await data.start({ ...request, findings, takesAll: takes === "all" });
    const { start = 0, end = data.size } = request;
    const total = end === undefined ? undefined : end - start;
    let [reached, decoded] = [start, 0];
    try {
      const reader = trim?.(driver) ?? driver;
      for (let piece = await reader.next({ signal }); piece; piece = await reader.next({ signal })) {
        reached = Math.max(reached, driver.stored);
        decoded += piece.bytes.length;
        onProgress?.({ stored: Math.min(reached, end ?? reached) - start, total, decoded });
        yield { ...piece, reached };
      }
    } catch (error) {
      // A file that was closed, or changed under the read, explains more than the fault that this led to.
      data.checkOpen({ signal });
      if (isDamage(error)) await data.assertUnchanged();
      throw error;
    } finally {
      await data.release(driver);
    }
    await data.assertUnchanged();
    onProgress?.({ stored: total ?? driver.stored, total, decoded });
    onChecked?.(checksOf(findings));
  }

  async #helpFor(start: number): Promise<Help> {
    const { format, options } = this.#data;
    if (!format.needsState) {
      if (start === 0 || !this.jumpsByCheckpoints) return {};
      return { known: (await (await this.checkpoints())?.placeBefore("block", start))?.block };
    }
    if (start > 0 || !options.checkpointsAreOptional) return { checkpoints: await this.checkpoints() };
    // From the start of the file, checkpoints only let other threads help.
    const hasThreads = (options.threads ?? (await countCores())) > 1;
    return hasThreads ? { checkpoints: await this.checkpoints().catch(() => undefined) } : {};
  }
}
