import type { Source } from "@x/channel";
import type { OpenedLocation } from "@x/channel/internal";
import type { FormatName } from "@x/codec";
import type { InternalFileOptions } from "@x/codec/internal";
import {
  checkDecodingOptions,
  detectFormat,
  isZip,
  openInternalFile,
  readSourceHead,
  type Whole,
  withWhole,
} from "@x/codec/internal";
import type { OpenOptions } from "../options";
import { lazyFingerprinter } from "./lazy-fingerprinter";
import { type Opened, OpenFile } from "./open-file";

/** A location that has been opened, and what is known of it beforehand. */
export interface Input extends Pick<Opened, "member" | "isDecodedOnTheWay"> {
  readonly opened: OpenedLocation;
  /** What the user gave. An index is looked for beside it. */
  readonly location?: unknown;
  /** Its first stored bytes, if they have been read. */
  readonly head?: Uint8Array;
  /** Its format, if that was found before. Unlike one that the user states, it is still open to suspicion. */
  readonly format?: FormatName;
  /** All its decoded bytes, if they were decoded ahead. */
  readonly whole?: Whole;
}

/** Throws for a wrong value, before anything is opened. */
export function checkOpenOptions(options: OpenOptions): void {
  checkDecodingOptions(options);
  if (options.onWarning !== undefined && typeof options.onWarning !== "function")
    throw new TypeError("onWarning must be a function");
}

export const closeLocation = (opened: OpenedLocation): Promise<void> =>
  ("source" in opened ? opened.source : opened.channel).close();

/** The same input with its head, if it is a source whose format is to be found. A failure closes it. */
export async function withHead(input: Input, { format, signal }: OpenOptions): Promise<Input> {
  const { opened } = input;
  if (input.head || input.format || format || !("source" in opened)) return input;
  try {
    return { ...input, head: await readSourceHead(opened.source, { signal }) };
  } catch (error) {
    await opened.source.close();
    throw error;
  }
}

export const startsAsZip = ({ head }: Pick<Input, "head">): boolean => head !== undefined && isZip(head);

/** The format of stored bytes; undefined for a zip, or for any other that xio does not decode. */
export function formatOf(head: Uint8Array, name: string | undefined): FormatName | undefined {
  try {
    return detectFormat(head, name);
  } catch {
    return undefined;
  }
}

async function behindCache(source: Source, { cache }: OpenOptions, isUsersOwn: boolean): Promise<Source> {
  const isWanted = cache !== false && (source.remote || (cache !== undefined && isUsersOwn));
  return isWanted ? (await import("@x/slice-cache")).cached(source, cache) : source;
}

async function decode(
  { opened, location, head, whole, isDecodedOnTheWay }: Input,
  options: OpenOptions,
  decoding: InternalFileOptions,
): Promise<Pick<Opened, "decoded" | "seekable" | "reason" | "isDecodedOnTheWay">> {
  if ("channel" in opened) {
    const { channel, size: storedSize, reopen, reason, isDecoded } = opened;
    // Brotli is known only by its name, which a stored .br keeps when it is served as `Content-Encoding: br`.
    const name = isDecoded ? opened.name?.replace(/\.br$/i, "") : opened.name;
    return {
      decoded: await openInternalFile(channel, { ...decoding, name, storedSize, reopen }),
      reason,
      isDecodedOnTheWay: isDecoded,
    };
  }
  const uncached = opened.source;
  const isRemote = uncached.remote === true;
  const isUsersOwn = typeof location === "object" && location !== null && "readAt" in location;
  // The first bytes and the fingerprint's samples are read around the cache, which would fetch a whole page for each.
  const format =
    decoding.format ?? detectFormat(head ?? (await readSourceHead(uncached, decoding)), opened.name);
  const fingerprinter = lazyFingerprinter(uncached, format, !isRemote && !isUsersOwn);
  const source = await behindCache(uncached, options, isUsersOwn);
  const decoded = await openInternalFile(source, { ...decoding, format, remote: isRemote });
  return {
    decoded: whole ? withWhole(decoded, whole) : decoded,
    seekable: { source, uncached, fingerprinter, isRemote },
    isDecodedOnTheWay,
  };
}

/** Opens an input as one file of one format. It takes over the input, which a failure closes. */
export async function openDecodedInput(input: Input, options: OpenOptions): Promise<OpenFile> {
  const { threads, trailing, signal } = options;
  const { opened, location, member, format = options.format } = input;
  const { name } = opened;
  try {
    const decoding: InternalFileOptions = {
      format,
      name,
      threads,
      trailing,
      signal,
      checkpoints: () => file.index(),
      // An index that was only found beside the file may be stale, which must not fail a read that has no need of it.
      checkpointsAreOptional: !options.index,
    };
    const { decoded, seekable, reason, isDecodedOnTheWay } = await decode(input, options, decoding);
    const file: OpenFile = new OpenFile({
      location,
      name,
      options,
      member,
      decoded,
      seekable,
      reason,
      isDecodedOnTheWay,
    });
    return file;
  } catch (error) {
    await closeLocation(opened);
    throw error;
  }
}
