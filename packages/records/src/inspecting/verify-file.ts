import type { Channel, InputLocation } from "@x/channel";
import { chunkChannel, withRemedy } from "@x/channel/internal";
import type { Checks, FormatName } from "@x/codec";
import { withFile } from "../archives/open-one";
import type { OpenFile } from "../file/open-file";
import type { OpenOptions, ProgressOptions } from "../options";
import { looksLikeTar, suspicionsOf } from "../reading/admit";
import { peekHead } from "../reading/head";

/** How `verifyFile` reads a file. */
export interface VerifyOptions extends OpenOptions, ProgressOptions {}

/** What a file that decoded without a fault has shown. */
export interface VerifyResult {
  readonly format: FormatName;
  readonly decodedSize: number;
  /** How much of the data was covered by checksums. */
  readonly checksums: "all" | "some" | "none";
  /** Signs of damage that do not stop a read, such as a missing BGZF end marker, or a `.gz` that is not compressed. */
  readonly warnings: string[];
}

/**
 * Throws if the file is not what it seems, and returns the signs of damage in its head. Compressed data may hold
 * anything, so there an archive, binary data or a format that xio does not read is no fault.
 */
function judgeHead(file: OpenFile, head: Uint8Array): string[] {
  const signs: string[] = [];
  for (const suspicion of suspicionsOf(file, head)) {
    const isAboutContent = ["foreign", "archive", "binary"].includes(suspicion.kind);
    if (isAboutContent && (file.decoded.isCompressed || file.member)) continue;
    if ("error" in suspicion) throw suspicion.error;
    const { kind, problem, remedy } = suspicion;
    // A failed download, an empty file and a damaged magic number all read as plain.
    if (kind === "misnamed") signs.push(withRemedy(problem, remedy, file.options.spelling));
    else file.warnings.give(problem, remedy);
  }
  return signs;
}

/** Only its headers show that a tar is cut off, or that one of them is damaged. */
async function walkTar(
  channel: Channel,
  options: Pick<OpenOptions, "signal" | "trailing" | "onWarning">,
): Promise<void> {
  const archive = await (await import("@x/archive")).openTar(channel, options);
  try {
    for await (const _ of archive.members(options));
  } finally {
    await archive.close();
  }
}

export async function verifyOpenFile(
  file: OpenFile,
  { signal, onProgress }: ProgressOptions,
): Promise<VerifyResult> {
  let checks: Checks | undefined;
  const all =
    file.streamRead.take({ signal, onProgress }) ??
    file.decoded.blocks({ signal, onProgress, onChecked: (found) => (checks = found) });
  const { head, pieces } = await peekHead(all, { isLive: false });
  file.isReadAsTar ||= looksLikeTar(file, head);
  const signs = judgeHead(file, head);
  let decodedSize = 0;
  async function next(): Promise<Uint8Array | null> {
    const bytes = (await pieces.next()).value?.bytes;
    decodedSize += bytes?.length ?? 0;
    return bytes ?? null;
  }
  if (file.isReadAsTar)
    await walkTar(chunkChannel({ next, close() {} }), {
      signal,
      trailing: file.options.trailing,
      onWarning: (sign) => signs.push(sign),
    });
  while (await next());
  const { checksums = "none", warnings = [] } = checks ?? file.streamRead.checks ?? {};
  const isInZip = file.member?.archive === "zip";
  return {
    format: file.format,
    decodedSize,
    checksums: isInZip ? "all" : checksums,
    warnings: [...warnings, ...signs],
  };
}

/**
 * Decodes a whole file and checks every checksum. A fault rejects, as in any read.
 *
 * @example
 * ```js
 * import { gzipSync } from "node:zlib";
 * import { verifyFile } from "@x/records";
 *
 * const { decodedSize, checksums } = await verifyFile(gzipSync("one\ntwo\n"));
 * console.log(decodedSize, checksums); // 8 all
 * ```
 */
export function verifyFile(location: InputLocation, options: VerifyOptions = {}): Promise<VerifyResult> {
  return withFile(location, options, (file) => verifyOpenFile(file, options));
}
