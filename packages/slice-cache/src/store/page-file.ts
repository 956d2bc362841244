import { createHash } from "node:crypto";
import { deserialize, serialize } from "node:v8";

// The README's "Disk format" describes these fields.
const MAGIC = "XIOP";
const VERSION = 1;
const BYTES = 0;
const CLONED = 1;
const FIELDS_LENGTH = 8;
const HEADER_LENGTH = FIELDS_LENGTH + 32;

const fieldsFor = (encoding: number): Buffer => Buffer.from([...Buffer.from(MAGIC), VERSION, encoding, 0, 0]);

/** The name of a key's file. Being a hash, it shows nothing of the key and is safe in any folder. */
export function fileNameOf(key: string): string {
  return `${createHash("sha256").update(key).digest("hex")}.xiop`;
}

/** It covers the name, so a whole page under the wrong name counts as damaged too. */
function checksum(name: string, fields: Uint8Array, payload: Uint8Array): Buffer {
  return createHash("sha256").update(name).update(fields).update(payload).digest();
}

/** The parts of the file that holds `items`. */
export function encodePage(name: string, items: unknown): Uint8Array[] {
  const isBytes = items instanceof Uint8Array;
  const fields = fieldsFor(isBytes ? BYTES : CLONED);
  const payload = isBytes ? items : serialize(items);
  return [fields, checksum(name, fields, payload), payload];
}

/** The items in a file, or undefined if it is damaged, or of another version or runtime. */
export function decodePage(name: string, file: Buffer): unknown {
  const fields = file.subarray(0, FIELDS_LENGTH);
  const payload = file.subarray(HEADER_LENGTH);
  if (!checksum(name, fields, payload).equals(file.subarray(FIELDS_LENGTH, HEADER_LENGTH))) return undefined;
  if (fields.equals(fieldsFor(BYTES))) return payload;
  if (!fields.equals(fieldsFor(CLONED))) return undefined;
  try {
    return deserialize(payload);
  } catch {
    // Bun and Node don't read each other's serialization, nor does Node that of a later Node.
    return undefined;
  }
}
