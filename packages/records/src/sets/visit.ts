// Goes through the files of a set, and opens each in its turn. Every read of a set is built on this.
import type { Content } from "../archives/content";
import type { OpenFile } from "../file/open-file";
import type { OpenOptions, Progress } from "../options";
import { collect } from "../reading/collect";
import { warnOfWholeRead } from "../reading/whole-read";
import type { FilesOptions } from "../record-set";
import { SPLIT_VERSION, type Split } from "../splits/split";
import { type Choice, noFileError } from "./choice";
import type { Entry, Held, Part, StoredFile } from "./entry";
import { type Fetched, type Fetching, fetchAhead, startFetching } from "./fetch-ahead";
import type { OpenSet } from "./open-set";
import { lengthOf, SetProgress } from "./progress";
import { select } from "./splitting";

/** An open file of a set. It is closed when the loop moves on. */
export interface Visit {
  readonly name: string;
  readonly file: OpenFile;
  /** Set if the file is cut. */
  readonly split?: Split;
  /** To be given to the file's read. */
  readonly onProgress?: (progress: Progress) => void;
  /** Set for a member of an archive that can only be read in order, and the same for all of them. */
  readonly stream?: object;
}

export interface VisitOptions extends FilesOptions {
  /** From the last file to the first. The members of a stream still come in their own order. */
  readonly isBackwards?: boolean;
  readonly givesBytes?: boolean;
  /** Is offered each file that was decoded ahead. If it returns true it has dealt with the file, which is not opened. */
  takeHeld?(entry: Entry, held: Held): boolean;
}

/** A file that is being fetched may hold a connection or a handle. Neighbouring members share one. */
const FILES_AT_ONCE = 32;
const MEMBERS_AT_ONCE = 128;

/** The stored files of a whole set, as they are listed. */
export async function* wholeParts(set: OpenSet, signal: AbortSignal): AsyncGenerator<Part<StoredFile>> {
  for await (const entry of set.catalogue.files(signal)) yield { entry };
}

/** One read's way through a set. */
class Tour {
  /** Whether it has met a file, or the failure of one. */
  hasMetFile = false;
  readonly #set: OpenSet;
  readonly #options: VisitOptions;
  readonly #choice: Choice;
  readonly #fetching: Fetching;
  readonly #progress: SetProgress;

  constructor(
    set: OpenSet,
    options: VisitOptions,
    choice: Choice,
    fetching: Fetching,
    progress: SetProgress,
  ) {
    this.#set = set;
    this.#options = options;
    this.#choice = choice;
    this.#fetching = fetching;
    this.#progress = progress;
  }

  async *through(
    parts: AsyncIterable<Part<StoredFile>> | Iterable<Part<StoredFile>>,
  ): AsyncGenerator<Visit, void, void> {
    for await (const part of fetchAhead(parts, this.#fetching)) {
      const { name } = part.entry;
      const format = this.#set.statedFormat({ name, path: part.entry.path });
      this.#progress.beginStored(part);
      const content = await this.#open(part, name, format);
      try {
        if (content?.kind === "file") {
          const visit = await this.#visitOf(part, name, content.file, this.#progress.onFile);
          if (visit) yield visit;
        }
        if (content && content.kind !== "file") yield* this.#throughArchive(content, part);
        else this.#progress.endFile();
      } finally {
        if (content) await this.#set.release(content);
      }
      this.#progress.endStored();
    }
  }

  async *#throughArchive(content: Content, stored: Part<StoredFile>): AsyncGenerator<Visit, void, void> {
    const [set, progress] = [this.#set, this.#progress];
    const { signal, end } = set.beginRead(this.#fetching);
    const walk = {
      set,
      signal,
      choice: this.#choice,
      opens: true,
      givesBytes: this.#options.givesBytes,
      onProgress: progress.onStream,
    };
    let members: Awaited<ReturnType<typeof import("./members").openMembers>> | undefined;
    /** What the reader of a member has thrown, which is not the archive's to report. */
    let isInMember = false;
    progress.noteArchive();
    try {
      members = await (await import("./members")).openMembers(content, stored, walk);
      const { canSeek } = members;
      const parts =
        canSeek && this.#options.isBackwards ? (await collect(members.parts)).reverse() : members.parts;
      for await (const part of fetchAhead(parts, { ...this.#fetching, signal, atOnce: MEMBERS_AT_ONCE })) {
        isInMember = true;
        yield* this.#throughMember(part, canSeek ? undefined : members);
        isInMember = false;
      }
      if (content.kind === "tar") await content.file.assertUnchanged();
    } catch (error) {
      if (isInMember) throw error;
      this.#fail(stored.entry.name, error);
    } finally {
      end();
      await members?.close();
    }
  }

  async *#throughMember(part: Fetched<Entry>, stream: object | undefined): AsyncGenerator<Visit, void, void> {
    const { name } = part.entry;
    const progress = this.#progress;
    const content = await this.#open(part, name, this.#set.options.format);
    try {
      const onProgress = stream ? progress.onStreamedMember : progress.onFile;
      const visit = content?.kind === "file" && (await this.#visitOf(part, name, content.file, onProgress));
      if (visit) yield { ...visit, stream };
    } finally {
      if (content) await this.#set.release(content);
    }
    progress.endFile(stream ? 0 : lengthOf(part));
  }

  /** Undefined for a file that needs no opening, and after a failure that the read goes on from. */
  async #open(
    part: Fetched<Entry>,
    name: string,
    format: OpenOptions["format"],
  ): Promise<Content | undefined> {
    const set = this.#set;
    set.checkOpen(this.#options);
    try {
      const held = await part.take();
      if (held && this.#options.takeHeld?.(part.entry, held)) {
        this.hasMetFile = true;
        this.#progress.noteDecoded(held.whole?.bytes.length ?? 0);
        held.whole?.release();
        return undefined;
      }
      return await set.openEntry(part.entry, format, this.#fetching.signal, held);
    } catch (error) {
      return void this.#fail(name, error);
    }
  }

  /** Undefined if nothing of the file belongs to this read. */
  async #visitOf(
    { entry, range }: Part,
    name: string,
    file: OpenFile,
    report: Visit["onProgress"],
  ): Promise<Visit | undefined> {
    const visit = { name, file, onProgress: this.#options.onProgress && report };
    this.hasMetFile = true;
    if (!range) return visit;
    // What can only be read in order goes whole to the split that holds its first byte.
    if (!file.decoded.canSeek) return range.start === 0 ? visit : undefined;
    try {
      const { source, fingerprinter } = file.seekable("reading a split");
      // A deflated member is read with a header and a trailer around it.
      const end = range.end === entry.size ? source.size : range.end;
      const fingerprint = await fingerprinter.make(this.#fetching);
      return { ...visit, split: { version: SPLIT_VERSION, start: range.start, end, file: fingerprint } };
    } catch (error) {
      return void this.#fail(name, error);
    }
  }

  #fail(name: string, error: unknown): void {
    this.hasMetFile = true;
    this.#set.fail(name, error, this.#options);
  }
}

export async function* visitFiles(set: OpenSet, options: VisitOptions): AsyncGenerator<Visit, void, void> {
  const { signal, end } = set.beginRead(options);
  const fetching = await startFetching({ signal, options: set.options, atOnce: FILES_AT_ONCE });
  try {
    const progress = new SetProgress(options.onProgress);
    const { choice, parts: selected } = await select(set, options.split, signal);
    const listed = async (): Promise<Part<StoredFile>[]> =>
      (await set.catalogue.all(signal)).map((entry) => ({ entry }));
    if (selected) progress.expect(selected);
    // Finding out about many locations costs a request for each, so that is left to go at the reader's pace.
    else if (options.onProgress && set.locations.length === 1)
      listed().then(
        (all) => progress.expect(all),
        () => {},
      );

    const tour = new Tour(set, options, choice, fetching, progress);
    yield* tour.through(
      options.isBackwards
        ? [...(selected ?? (await listed()))].reverse()
        : (selected ?? wholeParts(set, signal)),
    );
    if (!selected && !tour.hasMetFile)
      set.fail(set.locations.nameOf(0), noFileError(choice, set.catalogue.leftOut), options);
    const { taskSplit } = set;
    if (!selected && taskSplit) warnOfWholeRead("set", taskSplit, taskSplit.set.size, set.warnings);
    progress.finish();
  } catch (error) {
    set.checkOpen(options);
    throw error;
  } finally {
    end();
    fetching.decoder.close();
  }
}
