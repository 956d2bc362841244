// For xio's own packages. Nothing here is public API.
export { ByteQueue } from "./byte-queue";
