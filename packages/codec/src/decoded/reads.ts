import type { WaitOptions } from "@x/channel";
import { checkCount, isDamage } from "@x/channel/internal";
import { countCores } from "#platform";
import type { Findings } from "../engine/decoder";
import type { Piece } from "../engine/steps";
import type { PieceOptions } from "../read-pieces";
import type { CheckpointList } from "./checkpoint-list";
import type { Checks, DecodedPiece } from "./contract";
import type { BlockRead } from "./internal-contract";
import { FILE_START } from "./place";
import type { Ranges } from "./ranges";
import { Remembered, type RememberedPlace } from "./remembered";
import type { StoredData } from "./stored-data";

export type Pieces = AsyncGenerator<Piece & DecodedPiece, void, void>;

/** What the checkpoints add to a decoder's request. */
type Help = Pick<PieceOptions, "known" | "checkpoints" | "resume" | "onPiece">;

export function checksOf({ checked, unchecked, warnings }: Findings): Checks {
  if (!checked) return { checksums: "none", warnings: [...warnings] };
  return { checksums: unchecked ? "some" : "all", warnings: [...warnings] };
}

/** The ways to read stored data. It alone decides when checkpoints are loaded, and how they are used. */
export class Reads {
  readonly #data: StoredData;
  /** Absent where a read can start only at the start, or anywhere without help. */
  readonly remembered: Remembered | undefined;
  #checkpoints: Promise<CheckpointList | undefined> | undefined;
  #ranges: Promise<Ranges> | undefined;

  constructor(data: StoredData) {
    const { source, isCompressed, format } = data;
    this.#data = data;
    if (source && isCompressed && format.access !== "none")
      this.remembered = new Remembered(format.needsState === true, source.size);
  }

  async checkpoints(): Promise<CheckpointList | undefined> {
    this.#data.checkOpen();
    this.#checkpoints ??= Promise.resolve(this.#data.options.checkpoints?.()).then(
      async (store) => store && new (await import("./checkpoint-list")).CheckpointList(store),
    );
    return this.#checkpoints;
  }

  /** The reads by decoded offsets, whose code is loaded when they are first used. */
  ranges(): Promise<Ranges> {
    this.#ranges ??= import("./ranges").then(({ Ranges }) => new Ranges(this.#data, this));
    return this.#ranges;
  }

  /** The stored position from which a read that starts at `position` has to decode. */
  async jumpTarget(position: number): Promise<number> {
    const { access } = this.#data.format;
    checkCount("position", position);
    this.#data.checkOpen();
    if (access === "direct") return position;
    const checkpoints = access === "none" ? undefined : await this.checkpoints();
    if (checkpoints?.length) return (await checkpoints.placeBefore("block", position)).block;
    return access === "walk" ? position : (this.remembered?.placeBefore("block", position).block ?? 0);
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
    if (!["all", "some", "little"].includes(takes))
      throw new RangeError(`takes must be "all", "some" or "little", not "${takes}"`);
    data.checkOpen({ signal });
    const driver = await data.start({ ...request, findings, takesAll: takes === "all" });
    const { start = 0, end = data.size } = request;
    const total = end === undefined ? undefined : end - start;
    let [storedUpTo, decoded] = [start, 0];
    try {
      const reader = trim?.(driver) ?? driver;
      for (let piece = await reader.next({ signal }); piece; piece = await reader.next({ signal })) {
        storedUpTo = Math.max(storedUpTo, driver.stored);
        decoded += piece.bytes.length;
        onProgress?.({ stored: Math.min(storedUpTo, end ?? storedUpTo) - start, total, decoded });
        // A spread with one more field takes microseconds, which shows where members are small.
        const { bytes, block, snapshot, discarded } = piece as Piece;
        yield { bytes, block, snapshot, discarded, storedUpTo };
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
    const checksTable = onChecked && start === 0 && !trim && data.format.loadSizeReader;
    if (checksTable && (await (await this.ranges()).isTableWrong(decoded, { signal })))
      findings.warnings.add("the seek table does not agree with the data, so reading a range may fail");
    onChecked?.(checksOf(findings));
  }

  async #helpFor(start: number): Promise<Help> {
    const { format } = this.#data;
    const checkpoints = await this.#checkpointsFor(start);
    if (checkpoints && format.needsState) return { checkpoints };
    if (checkpoints) return { known: (await checkpoints.placeBefore("block", start)).block };
    if (format.access === "direct" && start > 0) return {};
    const place = this.remembered?.placeBefore("block", start) ?? FILE_START;
    // Only a decoder that needs a state tells how much it passes over, so only its pieces have known offsets then.
    return start === place.block || format.needsState ? this.helpFrom(place) : { known: place.block };
  }

  /** For a read that decodes everything from a remembered place on, and so can add to those. */
  helpFrom(place: RememberedPlace): Help {
    return { known: place.block, resume: place.state, onPiece: this.remembered?.watcher(place) };
  }

  /** The stored checkpoints, if they are of use to a read from this stored byte. */
  async #checkpointsFor(start: number): Promise<CheckpointList | undefined> {
    const { format, options } = this.#data;
    if (format.access === "direct" || format.access === "none") return undefined;
    if (start > 0 || (format.needsState && !options.checkpointsAreOptional)) return this.checkpoints();
    // From the start of the file they only save threads the guessing of blocks.
    const helpsThreads = format.needsState && (options.threads ?? (await countCores())) > 1;
    return helpsThreads ? this.checkpoints().catch(() => undefined) : undefined;
  }
}
