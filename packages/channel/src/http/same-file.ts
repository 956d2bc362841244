// A later answer is used only if it shows again what the first one showed of the file. No I/O.
import { XioError } from "../error";
import {
  type Answer,
  contentLength,
  contentRange,
  describeFile,
  isEncoded,
  isPartial,
  isWeak,
  type RemoteFile,
} from "./answers";
import { Setback } from "./failures";

export function changedError(how: string): XioError {
  return new XioError(
    "ERR_SOURCE_CHANGED",
    `The file on the server changed while it was being read (${how}); open it again`,
  );
}

/**
 * Throws `ERR_SOURCE_CHANGED` for an answer about another version of the file. One that may be about
 * anything, as a maintenance page is, gives a `Setback`: the file may be back at the next try.
 */
export function checkSameFile(file: RemoteFile, answer: Answer, host: string): void {
  const { status } = answer;
  if (status === 412) throw changedError("it has another ETag");
  if (status === 416) throw changedError("it is shorter");

  const later = describeFile(answer, file.ranges, statedSize(answer));
  const lacking = lackingValidator(file, later) ?? (lacksSize(file, answer, later) ? "size" : undefined);
  const difference = differenceBetween(file, later);
  // Some servers label any file as HTML now and then, so a label does not outweigh full agreement.
  const agreesFully = !lacking && !difference && file.size !== undefined && later.size === file.size;
  if (later.isPage && !file.isPage && !agreesFully) throw pageInstead(status, host);
  if (lacking) {
    const doubt = "so it may be something else, such as a maintenance page";
    throw new Setback(status, `${host} answered ${status} without the file's ${lacking}, ${doubt}`);
  }
  if (difference) throw changedError(difference);
  // A stored gzip file has one ETag whether or not it is labelled, but its bytes are decoded only if it is.
  if (file.size === undefined && later.showsEncoding !== file.showsEncoding) {
    throw new Setback(status, `${host} sends the file now with a Content-Encoding and now without`);
  }
}

export const pageInstead = (status: number, host: string): Setback =>
  new Setback(
    status,
    `${host} sent an HTML page in place of the file, perhaps a sign-in or maintenance page`,
  );

/** The size of the whole file, if the answer gives it. */
function statedSize(answer: Answer): number | undefined {
  if (isPartial(answer)) return contentRange(answer)?.size;
  return isEncoded(answer) ? undefined : contentLength(answer);
}

function lacksSize(file: RemoteFile, answer: Answer, later: RemoteFile): boolean {
  if (file.size === undefined || later.size !== undefined) return false;
  const isExcused = file.partsLackSize && isPartial(answer);
  return !isExcused;
}

/** Only a strong ETag promises the same bytes (RFC 9110, 8.8.1). Then a date adds nothing. */
const haveStrongTags = (first: RemoteFile, later: RemoteFile): boolean =>
  [first, later].every(({ etag }) => etag !== undefined && !isWeak(etag));

/** The header that `later` would need in order to be compared with `first`. */
function lackingValidator(first: RemoteFile, later: RemoteFile): string | undefined {
  if (haveStrongTags(first, later) || (first.modified && later.modified)) return undefined;
  if (first.etag && !later.etag) return "ETag";
  return first.modified && "Last-Modified";
}

function differenceBetween(first: RemoteFile, later: RemoteFile): string | undefined {
  const differ = <T>(a?: T, b?: T): boolean => a !== undefined && b !== undefined && a !== b;
  const opaque = (etag?: string): string | undefined => etag?.replace(/^W\//, "");
  if (differ(first.size, later.size)) return `from ${first.size} bytes to ${later.size}`;
  if (differ(opaque(first.etag), opaque(later.etag))) return "it has another ETag";
  // The replicas behind one address may date the same bytes differently.
  if (haveStrongTags(first, later)) return undefined;
  return differ(first.modified, later.modified) ? "it has another modification time" : undefined;
}
