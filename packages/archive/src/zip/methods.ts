import type { XioError } from "@x/channel";
import type { FormatName } from "@x/codec";
import { unsupportedMember } from "../members/faults";
import type { Entry } from "./entry";
import { ENCRYPTED_FLAG } from "./fields";

/** The compression methods that are read, by their numbers in section 4.4.5. */
const FORMATS: Readonly<Record<number, FormatName>> = {
  0: "plain",
  8: "deflate",
  12: "bzip2",
  20: "zstd",
  93: "zstd",
  95: "xz",
};

/** Names for messages, of the other methods that are met. */
const OTHER_METHODS: Readonly<Record<number, string>> = {
  1: "Shrink",
  6: "Implode",
  9: "Deflate64",
  14: "LZMA",
  96: "JPEG",
  97: "WavPack",
  98: "PPMd",
};

/** Stands in for the true method of a member that is encrypted with AES (appendix E). */
const AES_METHOD = 99;

/** The format of a member's data; undefined if it can't be read. */
export const formatOf = ({ flags, method }: Entry): FormatName | undefined =>
  flags & ENCRYPTED_FLAG ? undefined : FORMATS[method];

/** Says why a member has no format. */
export function unreadableError({ flags, method }: Entry, name: string): XioError {
  let how = `compressed with ${OTHER_METHODS[method] ?? "an unknown method"} (method ${method})`;
  if (flags & ENCRYPTED_FLAG) how = "encrypted";
  if (method === AES_METHOD) how = "encrypted with AES";
  return unsupportedMember(name, how);
}
