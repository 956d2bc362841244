// A task's result or its `args` as bytes. Not JSON, which would turn a Map into `{}` without a word.
import { DefaultDeserializer, deserialize, serialize } from "node:v8";
import { XioError } from "@x/channel";

export function valueToBytes(value: unknown, what: string): Buffer {
  try {
    return serialize(value);
  } catch (cause) {
    throw new TypeError(`${what} can't be cloned, so use plain data: ${(cause as Error).message}`);
  }
}

/** Node reads a typed array as a view into the whole message. On threads it arrives with a buffer of its own. */
class OwnBuffers extends DefaultDeserializer {
  _readHostObject(): ArrayBufferView {
    // @ts-expect-error Node documents this method for subclasses, but its types leave it out.
    const view: ArrayBufferView = super._readHostObject();
    const own = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
    if (Buffer.isBuffer(view)) return Buffer.from(own);
    return new (view.constructor as new (buffer: ArrayBufferLike) => ArrayBufferView)(own);
  }
}

function read(bytes: Buffer): unknown {
  // Bun has no deserializer class. Its `serialize` writes a format of its own, with a buffer for each array.
  if (process.versions.bun) return deserialize(bytes);
  const reader = new OwnBuffers(bytes);
  reader.readHeader();
  return reader.readValue();
}

export function valueFromBytes(bytes: Buffer): unknown {
  try {
    return read(bytes);
  } catch (cause) {
    const message =
      "a task's args or result can't be read, as if a newer Node or another runtime had stored them; use one runtime and version for all of a job";
    throw new XioError("ERR_UNSUPPORTED", message, { cause });
  }
}
