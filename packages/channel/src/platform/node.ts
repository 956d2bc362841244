export { fileSink } from "../file/file-sink";
export { openPath } from "../file/open-path";

/** The same memory with the quickest `indexOf` there is. That of `Buffer` is the C library's, up to 2 GiB. */
export const searchable = (bytes: Uint8Array): Uint8Array =>
  bytes.length < 2 ** 31 ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) : bytes;
