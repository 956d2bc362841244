export type { ClaimedPage, PagedAccessor, SliceAccessor } from "./accessor";
export { type CachedSource, cached } from "./cached";
export type { SliceChannel, SliceChannelOptions } from "./channel";
export { type DiskStoreOptions, diskStore } from "./disk-store";
export type { CacheItems } from "./items";
export type { CacheOptions, SliceCacheOptions, SliceLoader } from "./options";
export { type CacheStats, SliceCache } from "./slice-cache";
export type { PageStore } from "./store/page-store";
