import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";
import { threadsOf } from "./thread-count";

/** A smaller file is done before the code for threads has loaded. */
const LEAST_BYTES = { plain: 8 * 2 ** 20, compressed: 4 * 2 ** 20 };

/** What counts and searches on all cores, if a read looks large and is one of plain lines. */
export async function loadThreads(
  file: OpenFile,
  { skip, offset, recordFormat = "lines", recordStart, delimiter, comment, headerLines }: ReadOptions,
): Promise<typeof import("./on-threads") | undefined> {
  const { storedSize = Number.POSITIVE_INFINITY, isCompressed } = file.decoded;
  const isPlainLines = recordFormat === "lines" && !recordStart && !delimiter && !comment && !headerLines;
  const isLarge = storedSize >= LEAST_BYTES[isCompressed ? "compressed" : "plain"];
  if (!isPlainLines || !isLarge || skip || offset) return undefined;
  // Where bytes have to be handed out, a second thread is better spent on decoding them.
  const pays = file.descriptor !== undefined || threadsOf(file) > 2;
  return pays ? import("./on-threads") : undefined;
}
