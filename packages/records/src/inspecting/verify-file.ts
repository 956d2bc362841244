import type { InputLocation } from "@x/channel";
import type { FormatName } from "@x/codec";
import type { Findings } from "@x/codec/internal";
import { withStored } from "../file/open-stored";
import type { OpenOptions, ProgressOptions } from "../options";
import { decodePieces } from "../reading/pieces";
import { formatExpectedOf } from "./extensions";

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

/** Decodes a whole file and checks every checksum. A fault rejects, as in any read. */
export function verifyFile(location: InputLocation, options: VerifyOptions = {}): Promise<VerifyResult> {
  return withStored(location, options, async (file) => {
    const findings: Findings = { checked: false, unchecked: false, warnings: new Set() };
    let decodedSize = 0;
    for await (const { bytes } of decodePieces(file, { findings }, options)) decodedSize += bytes.length;
    // A failed download, an empty file and a damaged magic number all read as plain.
    const expected = file.format === "plain" && !options.format && formatExpectedOf(file.name);
    if (expected)
      findings.warnings.add(
        `it is named as ${expected} but does not start so; if that is meant, use --format plain`,
      );
    const checksums = !findings.checked ? "none" : findings.unchecked ? "some" : "all";
    return { format: file.format, decodedSize, checksums, warnings: [...findings.warnings] };
  });
}
