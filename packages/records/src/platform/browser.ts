import { findInvalidUtf8 } from "@x/text/internal";

let utf16: TextDecoder | undefined;

/** Browsers have no quicker way for ASCII than for other text. */
export function asciiString(_bytes: Uint8Array): string | undefined {
  return undefined;
}

/** The string of well-formed UTF-16, little-endian. */
export function utf16String(bytes: Uint8Array): string {
  utf16 ??= new TextDecoder("utf-16le", { ignoreBOM: true });
  return utf16.decode(bytes);
}

export function isValidUtf8(bytes: Uint8Array): boolean {
  return findInvalidUtf8(bytes) < 0;
}

export async function loadTextDecoder(_label: string): Promise<typeof TextDecoder> {
  return TextDecoder;
}

export async function localPath(_location: unknown): Promise<string | undefined> {
  return undefined;
}

export async function isSameFile(_input: unknown, _output: string): Promise<boolean> {
  return false;
}

export async function isRegularFile(_path: string): Promise<boolean> {
  return false;
}

export const emitWarning = (message: string): void => console.warn(message);
