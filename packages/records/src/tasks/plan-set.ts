// The default splits of a set: even shares, but with no cut inside a file that a split could not jump into.
import type { ByteRange, WaitOptions } from "@x/channel";
import type { Content } from "../archives/content";
import { openMember } from "../archives/member";
import type { OpenFile } from "../file/open-file";
import type { PlacedMember } from "../sets/chooser";
import { scaleUp } from "../sets/layout";
import type { OpenSet } from "../sets/open-set";
import { layoutOf, type SizedFile, splitsAt } from "../sets/splitting";
import { isPlainTar, openPlainTar, placeInTar } from "../sets/tar-members";
import { layOutZip } from "../sets/zip-members";
import type { SetSplit } from "../splits/set-split";
import { planRanges } from "../splits/split";
import { balancedCount, reachOf } from "./reach";

const MiB = 2 ** 20;
/** A split names its files, so this keeps it small enough to send. */
const FILES_PER_SPLIT = 2000;
/** How many large files are looked into at once. */
const LOOKS_AT_ONCE = 16;

async function canJump(file: OpenFile, { signal }: WaitOptions): Promise<boolean> {
  if (!file.decoded.canSeek) return false;
  return (await reachOf(file, await file.decoded.costs({ signal }), { signal })) === "jump";
}

/** The ranges that the large members of an archive take up, of those into which no split can jump. */
async function solidMembers(
  set: OpenSet,
  members: PlacedMember[],
  archive: "zip" | "tar",
  signal: AbortSignal,
): Promise<ByteRange[]> {
  const ranges: ByteRange[] = [];
  for (const { member, place } of members) {
    const file = await openMember(
      member,
      { name: member.name, archive },
      { ...set.options, signal, onWarning() {} },
    );
    if (!(await canJump(file, { signal }).finally(() => file.close())))
      ranges.push({ start: place.start, end: place.start + place.size });
  }
  return ranges;
}

/** The ranges of a file's stored bytes inside which a cut would have two splits do the same work. */
async function solidRanges(
  set: OpenSet,
  entry: SizedFile,
  content: Content,
  signal: AbortSignal,
): Promise<ByteRange[]> {
  const all = [{ start: 0, end: entry.size }];
  if (content.kind === "zip") {
    const members: PlacedMember[] = [];
    let size = 0;
    for await (const placed of layOutZip(
      content.archive,
      { entry },
      { set, choice: set.choice, signal, opens: false },
    )) {
      size = placed.place.start + placed.place.size;
      if (placed.place.mayBeCut) members.push(placed);
    }
    const scaled = (position: number): number => scaleUp(position, entry.size, size);
    return (await solidMembers(set, members, "zip", signal)).map(({ start, end }) => ({
      start: scaled(start),
      end: scaled(end),
    }));
  }
  if (content.kind === "file") return (await canJump(content.file, { signal })) ? [] : all;
  // Each split of a tar reads all the headers before it.
  if (!isPlainTar(content.file) || entry.isRemote) return all;
  const archive = await openPlainTar(content.file, { signal });
  const large: PlacedMember[] = [];
  try {
    for await (const member of archive.members({ signal })) {
      const place = placeInTar(member, true);
      if (place.mayBeCut) large.push({ member, place });
    }
    return await solidMembers(set, large, "tar", signal);
  } finally {
    await archive.close();
  }
}

async function lookInto(set: OpenSet, entry: SizedFile, signal: AbortSignal): Promise<ByteRange[]> {
  try {
    const content = await set.openEntry(entry, set.statedFormat(entry), signal);
    return await solidRanges(set, entry, content, signal).finally(() => set.release(content));
  } catch {
    // The split that reads it will say what is wrong.
    signal.throwIfAborted();
    return [{ start: 0, end: entry.size }];
  }
}

/** Moves each cut that lies inside one of the ranges to that range's end. Both lists are in order. */
export function cutsAround(cuts: readonly number[], solid: readonly ByteRange[]): number[] {
  let next = 0;
  const moved = cuts.map((cut) => {
    while (next < solid.length && solid[next].end <= cut) next++;
    return next < solid.length && solid[next].start < cut ? solid[next].end : cut;
  });
  return [...new Set(moved)];
}

export async function planSet(set: OpenSet, workers: number, options: WaitOptions): Promise<SetSplit[]> {
  const layout = await layoutOf(set, options);
  const files = await set.catalogue.all(options.signal);
  const worthwhile = files.some(({ isRemote }) => isRemote) ? 8 * MiB : MiB;
  const count = Math.max(
    balancedCount(layout.size, workers, worthwhile),
    Math.min(workers, files.length),
    Math.ceil(files.length / FILES_PER_SPLIT),
  );
  const solid: ByteRange[] = [];
  const { signal, end } = set.beginRead(options);
  try {
    const large = layout.cuttable();
    for (let i = 0; i < large.length; i += LOOKS_AT_ONCE) {
      const looks = large.slice(i, i + LOOKS_AT_ONCE).map(async ({ file, start }) =>
        (await lookInto(set, file, signal)).map((range) => ({
          start: start + range.start,
          end: start + range.end,
        })),
      );
      solid.push(...(await Promise.all(looks)).flat());
    }
  } finally {
    end();
  }
  const ends = cutsAround(
    planRanges(layout.size, { count }).map((range) => range.end),
    solid,
  );
  const splits = splitsAt(
    set,
    layout,
    ends.map((cut, i) => ({ start: ends[i - 1] ?? 0, end: cut })),
  );
  // A range that holds the first byte of no file has nothing to read, so the one before it takes it in.
  return splits.reduce<SetSplit[]>((kept, split) => {
    const last = kept.at(-1);
    if (last && split.files.length === 0) kept[kept.length - 1] = { ...last, end: split.end };
    else kept.push(split);
    return kept;
  }, []);
}
