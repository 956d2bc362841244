// For xio's own packages. It is apart from `internal`, all of which a page loads even to read plain lines.
export { crc32 } from "./checksum/crc32";
