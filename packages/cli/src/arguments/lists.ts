// Small files that hold a part of the command line: patterns, names, or a split.

import { type OpenOptions, open } from "@x/records";
import { collect } from "@x/records/internal";
import { showError, showLocation } from "../output/wording";
import type { Flags } from "./flags";
import { remoteOptions } from "./remote-flags";

async function bytesOf(location: string, options: OpenOptions): Promise<Buffer> {
  const file = await open(location, { ...options, index: false });
  return Buffer.concat(await collect(file.bytes()).finally(() => file.close()));
}

/** A list is UTF-8 whatever the data is, unless it has a byte-order mark or can't be. */
async function linesOf(bytes: Buffer, encoding: string | undefined, delimiter?: string): Promise<string[]> {
  const file = await open(bytes, { format: "plain" });
  try {
    const batches = await collect(file.batches({ delimiter })).catch((error) => {
      if (!encoding || error.code !== "ERR_INVALID_TEXT") throw error;
      return collect(file.batches({ delimiter, encoding }));
    });
    return batches.flat();
  } finally {
    await file.close();
  }
}

/** The lines of a file, which is reached as the inputs are. With `mayEndInNul`, NULs end them if there are any. */
export async function readList(
  location: string,
  flags: Flags,
  { mayEndInNul = false } = {},
): Promise<string[]> {
  const options = await remoteOptions(flags);
  try {
    const bytes = await bytesOf(location, options);
    const isUtf16 = bytes[0] >= 0xfe;
    return await linesOf(
      bytes,
      flags.get("encoding", String),
      mayEndInNul && !isUtf16 && bytes.includes(0) ? "\0" : undefined,
    );
  } catch (error) {
    throw new Error(`${showLocation(location)}: ${showError(error, location)}`);
  }
}
