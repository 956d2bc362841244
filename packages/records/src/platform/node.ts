import { Buffer, isAscii, isUtf8 } from "node:buffer";
import { schemeOf } from "@x/channel/internal";

const view = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The string of ASCII bytes; undefined if some are not. */
export function asciiString(bytes: Uint8Array): string | undefined {
  return isAscii(bytes) ? view(bytes).toString("latin1") : undefined;
}

/** The string of well-formed UTF-16, little-endian. */
export function utf16String(bytes: Uint8Array): string {
  return view(bytes).toString("utf16le");
}

export function isValidUtf8(bytes: Uint8Array): boolean {
  return isUtf8(bytes);
}

/** For legacy encodings Node's decoder follows ICU's tables, or Latin-1, by its version. This one follows WHATWG's. */
export async function loadTextDecoder(label: string): Promise<typeof TextDecoder> {
  if (/^utf-16[bl]e$/.test(label)) return TextDecoder;
  return (await import("@exodus/bytes/encoding.js")).TextDecoder as typeof TextDecoder;
}

/** The path of a local file; undefined for any other location. */
export async function localPath(location: unknown): Promise<string | undefined> {
  if (typeof location !== "string" && !(location instanceof URL)) return undefined;
  const text = String(location);
  if (/^file:/i.test(text)) return (await import("node:url")).fileURLToPath(text);
  return text === "-" || schemeOf(text) ? undefined : text;
}

/** Whether `output` is the very file that `input` names, by whatever link. `-` is standard input. */
export async function isSameFile(input: unknown, output: string): Promise<boolean> {
  const { fstatSync, statSync } = await import("node:fs");
  const path = await localPath(input);
  const how = { bigint: true, throwIfNoEntry: false } as const;
  const first = input === "-" ? fstatSync(0, how) : path === undefined ? undefined : statSync(path, how);
  const second = statSync(output, how);
  return first !== undefined && first.dev === second?.dev && first.ino === second.ino;
}

export async function isRegularFile(path: string): Promise<boolean> {
  return (await import("node:fs")).statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

export const emitWarning = (message: string): void => process.emitWarning(message);
