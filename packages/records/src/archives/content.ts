// What an input holds: one file, or the members of an archive.
import type { Archive } from "@x/archive";
import { type NameFilters, type WaitOptions, XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import type { OpenFile } from "../file/open-file";
import { closeLocation, type Input, openDecodedInput, startsAsZip, withHead } from "../file/opening";
import type { OpenOptions } from "../options";
import { holdsTar } from "../reading/admit";
import { isNamedAsDocument, isNamedAsTar, isNamedAsZip } from "./names";

/** A tar is made of blocks of this size. A header fills one. */
export const TAR_BLOCK_BYTES = 512;
/** tar pads its output to a multiple of this. */
const TAR_RECORD_BYTES = 10240;

/** Whoever opened it closes it with `closeContent`. */
export type Content =
  | { readonly kind: "file" | "tar"; readonly file: OpenFile }
  | { readonly kind: "zip"; readonly archive: Archive; readonly name: string | undefined };

export const closeContent = (content: Content): Promise<void> =>
  (content.kind === "zip" ? content.archive : content.file).close();

/** A zip may follow other bytes, such as a program that unpacks it. Then only its name and its end show it. */
async function zipBehindOtherBytes(
  { opened, head }: Input,
  options: WaitOptions,
): Promise<Archive | undefined> {
  if (!head || !("source" in opened) || !isNamedAsZip(opened.name)) return undefined;
  const { source } = opened;
  let isZip = false;
  const closedOnlyAsZip = { ...source, close: async () => (isZip ? source.close() : undefined) };
  try {
    const archive = await (await import("./zip")).openZip(closedOnlyAsZip, options);
    isZip = true;
    return archive;
  } catch (error) {
    const hasNoDirectory = (error as { code?: string }).code === "ERR_TRUNCATED";
    if (hasNoDirectory) return undefined;
    await source.close();
    throw error;
  }
}

/** A zip that can seek has been opened as one by now, so one that the codec refuses is a stream. */
function explainZipStream(error: Error & { isZip?: boolean }): never {
  if (!error?.isZip) throw error;
  const problem =
    "a zip has its directory at the end, and this one can only be read in order; save it to a file first";
  throw new XioError("ERR_UNSUPPORTED", problem);
}

/**
 * Whether a file is a tar that has no header to show it: one that is cut off within its first, or one of no files, which is
 * all zeros. Then the name decides. Text under such a name is still text, and is told by having no NUL.
 */
function isTarWithoutHeader({ name, head, decoded }: OpenFile): boolean {
  if (!head?.includes(0) || !isNamedAsTar(name)) return false;
  const isStoredAsNamed = decoded.isCompressed || /\.tar$/i.test(name ?? "");
  const isEmptyTar = (decoded.storedSize ?? 0) <= TAR_RECORD_BYTES && head.every((byte) => byte === 0);
  return isStoredAsNamed && (head.length < TAR_BLOCK_BYTES || isEmptyTar);
}

/** Opens an input as a zip or as one file, without decoding any of it. A failure closes the input. */
export async function openZipOrFile(given: Input, options: OpenOptions & NameFilters): Promise<Content> {
  const input = await withHead(given, options);
  const { opened } = input;
  const { signal } = options;
  if (startsAsZip(input) && isNamedAsDocument(opened.name) && !options.include) {
    await closeLocation(opened);
    throw new XioError(
      "ERR_UNSUPPORTED",
      "this is an office document or an e-book, which xio does not read",
      {
        remedy: remedy`export it as CSV or text, or leave it out with ${option("exclude")}`,
      },
    );
  }
  const archive =
    "source" in opened && startsAsZip(input)
      ? await (await import("./zip")).openZip(opened.source, { signal })
      : await zipBehindOtherBytes(input, { signal });
  if (archive) return { kind: "zip", archive, name: opened.name };
  return { kind: "file", file: await openDecodedInput(input, options).catch(explainZipStream) };
}

/** Opens an input, and finds whether it is an archive. One whose format is stated is not. */
export async function openContent(input: Input, options: OpenOptions): Promise<Content> {
  const content = await openZipOrFile(input, options);
  if (content.kind === "zip" || options.format) return content;
  const { file } = content;
  try {
    return (await holdsTar(file, options)) || isTarWithoutHeader(file) ? { kind: "tar", file } : content;
  } catch (error) {
    await file.close();
    throw error;
  }
}
