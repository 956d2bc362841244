// The CRC-32 of fingerprints and indexes.
export { crc32 } from "@x/codec/internal/crc32";
