// A member's name, kind and time, each of which zip writers have several ways to store.
import { crc32 } from "@x/codec/internal/crc32";
import type { ArchiveMember } from "../contracts";
import { decodeUtf8 } from "../members/names";
import type { Entry } from "./entry";
import { extraField, NTFS_FIELD, OLD_UNIX_FIELD, TIMESTAMP_FIELD, UNICODE_PATH_FIELD } from "./extra-fields";
import { UTF8_FLAG, uint32, uint64 } from "./fields";

/** FAT, HPFS, NTFS (10 in section 4.4.2, 11 in Info-ZIP) and VFAT, where "\" can't be part of a name. */
const DOS_SYSTEMS = [0, 6, 10, 11, 14];
const DOS_FOLDER_ATTRIBUTE = 0x10;
/** Unix and macOS, whose attributes have a file mode in their upper half. */
const UNIX_SYSTEMS = [3, 19];
/** The top four bits of a file mode, as in POSIX's `cpio.h`. */
const UNIX_TYPE = { unknown: 0o00, folder: 0o04, file: 0o10, link: 0o12 };

/** Bytes 128 to 255 of IBM code page 437, the encoding of names by default (appendix D). */
const CP437_UPPER_HALF =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

/** Section 4.6.9. */
const UNICODE_PATH = { version: 0, nameCrc: 1, name: 5 };
/** Section 4.5.5: after four reserved bytes come fields of their own, of which the first has the times. */
const NTFS = {
  fields: 4,
  timesField: 1,
  ticksPerMillisecond: 10_000,
  millisecondsTo1970: 11_644_473_600_000,
};
/** Info-ZIP's extrafld.txt, for this field and the next. */
const TIMESTAMP = { flags: 0, hasModifiedFlag: 1, modified: 1, bytes: 5 };
const OLD_UNIX = { modified: 4, bytes: 8 };

function decodeCp437(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => CP437_UPPER_HALF[byte - 128] ?? String.fromCharCode(byte)).join("");
}

/** The name in a Unicode Path field. Its CRC shows whether a tool has renamed the member and left the field. */
function unicodePathOf({ extra, rawName }: Entry): string | undefined {
  const field = extraField(extra, UNICODE_PATH_FIELD);
  if (field?.[UNICODE_PATH.version] !== 1 || field.length <= UNICODE_PATH.name) return undefined;
  const isCurrent = uint32(field, UNICODE_PATH.nameCrc) === crc32(rawName);
  return isCurrent ? decodeUtf8(field.subarray(UNICODE_PATH.name)) : undefined;
}

export function nameOf(entry: Entry): string {
  const fromField = entry.flags & UTF8_FLAG ? undefined : unicodePathOf(entry);
  // Linux and macOS write UTF-8 without the flag, and a name in another encoding is hardly ever valid UTF-8.
  const name = fromField ?? decodeUtf8(entry.rawName) ?? decodeCp437(entry.rawName);
  return DOS_SYSTEMS.includes(entry.system) ? name.replaceAll("\\", "/") : name;
}

export function memberKindOf({ system, attributes, size }: Entry, name: string): ArchiveMember["kind"] {
  const type = UNIX_SYSTEMS.includes(system) ? attributes >>> 28 : UNIX_TYPE.unknown;
  if (type === UNIX_TYPE.link) return "link";
  // Whatever has content is a file. `zip` gives what it reads from a pipe the mode of that pipe.
  if (size > 0) return "file";
  if (name.endsWith("/") || type === UNIX_TYPE.folder || attributes & DOS_FOLDER_ATTRIBUTE) return "folder";
  return type === UNIX_TYPE.file || type === UNIX_TYPE.unknown ? "file" : "other";
}

/** The time in an extra field, which unlike the DOS time is in UTC. */
function exactTimeIn(extra: Uint8Array): Date | undefined {
  const ntfs = extraField(extra, NTFS_FIELD);
  const times = ntfs && extraField(ntfs.subarray(NTFS.fields), NTFS.timesField);
  const ticks = times ? uint64(times, 0) : 0;
  if (ticks > 0) return new Date(Math.round(ticks / NTFS.ticksPerMillisecond) - NTFS.millisecondsTo1970);
  const stamp = extraField(extra, TIMESTAMP_FIELD);
  if (stamp && stamp.length >= TIMESTAMP.bytes && stamp[TIMESTAMP.flags] & TIMESTAMP.hasModifiedFlag)
    return new Date(uint32(stamp, TIMESTAMP.modified) * 1000);
  const old = extraField(extra, OLD_UNIX_FIELD);
  return old && old.length >= OLD_UNIX.bytes ? new Date(uint32(old, OLD_UNIX.modified) * 1000) : undefined;
}

/** An MS-DOS date and time (4.4.6) name no time zone. They are taken as local, as `unzip` takes them. */
function dosTimeOf({ dosDate, dosTime }: Entry): Date | undefined {
  const [year, month, day] = [1980 + (dosDate >> 9), (dosDate >> 5) & 15, dosDate & 31];
  if (month < 1 || month > 12 || day < 1) return undefined;
  return new Date(year, month - 1, day, dosTime >> 11, (dosTime >> 5) & 63, 2 * (dosTime & 31));
}

export const modifiedOf = (entry: Entry): Date | undefined => exactTimeIn(entry.extra) ?? dosTimeOf(entry);
