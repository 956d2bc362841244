// What zip and tar say alike of what they can't read.
import { type Source, XioError } from "@x/channel";
import { isDamage } from "@x/channel/internal";
import { describeMember } from "./names";

/** `what` follows "is": an adjective such as "encrypted", or a noun with its article. */
export const unsupportedMember = (name: string, what: string): XioError =>
  new XioError(
    "ERR_UNSUPPORTED",
    `${describeMember(name)} is ${what}, which xio does not read; unpack it first`,
  );

/** Throws `error`, unless it is damage and the file has changed under the reads, which explains more. */
export async function throwExplained(error: unknown, source: Source): Promise<never> {
  if (isDamage(error)) await source.assertUnchanged?.();
  throw error;
}
