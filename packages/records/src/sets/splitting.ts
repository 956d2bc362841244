// Makes the splits of a set, and finds the stored files of one.
import { type ByteRange, type WaitOptions, XioError } from "@x/channel";
import { call, errorWithRemedy, option, remedy } from "@x/channel/internal";
import type { ReadOptions } from "../options";
import {
  checkSetSplit,
  isSetSplit,
  SET_SPLIT_VERSION,
  type SetSplit,
  type SetSplitFile,
} from "../splits/set-split";
import { isSplitPart, partRange } from "../splits/split";
import { type Choice, choiceOf } from "./choice";
import type { Part, StoredFile } from "./entry";
import { LARGEST_UNCUT, Layout } from "./layout";
import { type OpenSet, withFileName } from "./open-set";
import { ListedFile } from "./stored-files";

export type SizedFile = StoredFile & { readonly size: number };

const layouts = new WeakMap<OpenSet, Layout<SizedFile>>();

/** An archive that is the whole set is cut whatever its size, since its members are the set's files. */
const mayBeCut = ({ size, kept }: SizedFile): boolean =>
  size > LARGEST_UNCUT || (kept !== undefined && kept.kind !== "file");

/** Any failure to list is thrown, even where reads go on: splits of a listing with a gap would not agree. */
export async function layoutOf(set: OpenSet, { signal }: WaitOptions): Promise<Layout<SizedFile>> {
  set.checkOpen({ signal });
  const files = await set.catalogue.all(signal);
  const known = layouts.get(set);
  if (known) return known;
  for (const file of files) {
    if (file.failure) throw withFileName(file.failure.error, file.name);
    if (file.size !== undefined) continue;
    const problem =
      "splitting needs seeking, but this input can only be read in order; save it to a file first";
    throw withFileName(new XioError("ERR_UNSUPPORTED", problem), file.name);
  }
  const layout = new Layout(files as SizedFile[], mayBeCut);
  layouts.set(set, layout);
  return layout;
}

function describe({ entry: { location, path, size, version }, range }: Part<SizedFile>): SetSplitFile {
  return {
    ...(location > 0 && { location }),
    path,
    size,
    ...(version !== undefined && { version }),
    ...range,
  };
}

/** `ranges` follow each other, and cover the layout. */
export function splitsAt(
  { choice, locations }: OpenSet,
  layout: Layout<SizedFile>,
  ranges: ByteRange[],
): SetSplit[] {
  return ranges.map((range, i) => ({
    version: SET_SPLIT_VERSION,
    ...range,
    set: {
      size: layout.size,
      ...(locations.length > 1 && { locations: locations.length }),
      ...choice.patterns,
    },
    files: layout.partsIn(range, i === 0).map(describe),
  }));
}

/** The stored file that a split names. Nothing is listed. */
async function storedFileOf(set: OpenSet, file: SetSplitFile, signal: AbortSignal): Promise<StoredFile> {
  const { location = 0, path, size, version } = file;
  const { locations } = set;
  if (location >= locations.length)
    throw new TypeError("the split names a location that its set does not have");
  if (path === "") return locations.fileAt(location, { size, version });
  const root = await locations.find(location, signal);
  if ("listing" in root) {
    // It throws for a path that leads out of the set.
    root.listing.locate(path);
    return new ListedFile(root.listing, location, { path, size, version });
  }
  if (root.file.failure) return root.file;
  throw new TypeError(`the split is of a folder, glob or prefix, and ${root.file.name} is one file`);
}

/** A split's members are those that were chosen when it was made. */
async function choiceFor({ choice }: OpenSet, { set: { include, exclude } }: SetSplit): Promise<Choice> {
  const ofSplit = await choiceOf({ include, exclude });
  if (!choice.hasPatterns || JSON.stringify(choice.patterns) === JSON.stringify(ofSplit.patterns))
    return ofSplit;
  const advice = remedy`give the same ${option("include")} and ${option("exclude")}, or none`;
  throw errorWithRemedy(TypeError, "the split was made with other patterns", advice);
}

/** What a read goes through. */
export interface Selection {
  /** Absent for the whole set, which is read while it is being listed. */
  readonly parts?: readonly Part<StoredFile>[];
  readonly choice: Choice;
}

export async function select(
  set: OpenSet,
  split: ReadOptions["split"],
  signal: AbortSignal,
): Promise<Selection> {
  if (split === undefined) return { choice: set.choice };
  if (isSplitPart(split)) {
    const layout = await layoutOf(set, { signal });
    return { choice: set.choice, parts: layout.partsIn(partRange(layout.size, split), split.part === 1) };
  }
  if (!isSetSplit(split))
    throw errorWithRemedy(
      TypeError,
      "this is not a split of a set",
      remedy`take one from the set's ${call("splits")}`,
    );
  checkSetSplit(split);
  const { locations = 1 } = split.set;
  if (locations !== set.locations.length)
    throw new TypeError(`the split is of a set of ${locations} locations, not of ${set.locations.length}`);
  const parts: Part<StoredFile>[] = [];
  for (const file of split.files) {
    const range = file.start === undefined ? undefined : { start: file.start, end: file.end as number };
    parts.push({ entry: await storedFileOf(set, file, signal), range });
  }
  return { parts, choice: await choiceFor(set, split) };
}
