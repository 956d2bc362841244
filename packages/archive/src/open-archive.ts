import { type Channel, type InputLocation, type Source, type SourceOptions, XioError } from "@x/channel";
import { openLocation } from "@x/channel/internal";
import type { DecodedFileOptions } from "@x/codec";
import {
  checkDecodingOptions,
  detectFormat,
  isTarHeader,
  isZip,
  openDecoded,
  readSourceHead,
} from "@x/codec/internal";
import type { Archive } from "./contracts";
import { channelOfChunks, chunksOfDecoded } from "./members/chunks";
import { closingOnFailure } from "./members/lifetime";
import { peek } from "./peek";
import { BLOCK_BYTES, isZero } from "./tar/header";
import { openTar } from "./tar/open-tar";
import type { TarOptions } from "./tar/options";
import { readZip } from "./zip/open-zip";

/** How an archive is opened. `signal` covers the opening alone. */
export interface ArchiveOptions extends SourceOptions, TarOptions {
  /** Threads that decompress a tar: all cores by default. */
  threads?: number;
}

type Options = TarOptions & Pick<DecodedFileOptions, "name" | "threads">;

/** A tar without members is nothing but zeros. The magic would not do as a sign, since a zip may hold it anywhere. */
const startsAsTar = (head: Uint8Array): boolean =>
  isTarHeader(head) || (head.length >= BLOCK_BYTES && isZero(head));

const noArchiveError = (): XioError => new XioError("ERR_UNSUPPORTED", "this is neither a zip nor a tar");

const zipInOrderError = (): XioError =>
  new XioError(
    "ERR_UNSUPPORTED",
    "a zip has its directory at its end, but this one can only be read in order; save it to a file first",
  );

async function openCompressedTar(input: Source | Channel, options: Options): Promise<Archive> {
  const file = await openDecoded(input, options);
  const decoded = channelOfChunks(chunksOfDecoded(file), file);
  return closingOnFailure(decoded, async () => {
    const { head, whole } = await peek(decoded, BLOCK_BYTES, { signal: options.signal });
    if (startsAsTar(head)) return openTar(whole, options);
    throw isZip(head) ? zipInOrderError() : noArchiveError();
  });
}

// In both of these, tar is tried first: it starts with a name, which can look like any magic bytes.

async function openOverSource(source: Source, options: Options): Promise<Archive> {
  const head = await readSourceHead(source, { signal: options.signal });
  if (startsAsTar(head)) return openTar(source, options);
  if (isZip(head)) return readZip(source, options);
  if (detectFormat(head, options.name) !== "plain") return openCompressedTar(source, options);
  // It may yet be a zip with other bytes before it.
  return readZip(source, options, async () => noArchiveError());
}

async function openOverChannel(channel: Channel, options: Options): Promise<Archive> {
  const { head, whole } = await peek(channel, BLOCK_BYTES, { signal: options.signal });
  if (startsAsTar(head)) return openTar(whole, options);
  if (isZip(head)) throw zipInOrderError();
  return openCompressedTar(whole, options);
}

/**
 * Opens a zip, a tar, or a tar in any compression that `@x/codec` reads, told apart by their bytes.
 * A source, channel or stream that is passed in is closed with the archive.
 *
 * @example
 * ```js
 * import { execSync } from "node:child_process";
 * import { openArchive } from "@x/archive";
 *
 * execSync("echo hello > a.txt && tar -czf texts.tar.gz a.txt");
 * const archive = await openArchive("texts.tar.gz");
 * for await (const member of archive.members()) {
 *   console.log(member.name, member.size); // a.txt 6
 * }
 * await archive.close();
 * ```
 */
export async function openArchive(location: InputLocation, options: ArchiveOptions = {}): Promise<Archive> {
  const { threads, trailing, onWarning, signal } = options;
  const opened = await openLocation(location, options);
  const input = "source" in opened ? opened.source : opened.channel;
  return closingOnFailure(input, () => {
    checkDecodingOptions({ threads, trailing });
    const chosen = { name: opened.name, threads, trailing, onWarning, signal };
    return "readAt" in input ? openOverSource(input, chosen) : openOverChannel(input, chosen);
  });
}
