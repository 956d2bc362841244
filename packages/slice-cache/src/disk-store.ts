import { checkCount } from "@x/channel/internal";
import { folderStore } from "#platform";
import type { PageStore } from "./store/page-store";

/** Options of `diskStore`. */
export interface DiskStoreOptions {
  /** The most bytes of pages in the folder, 1 GiB by default. The least recently used go first. */
  maxBytes?: number;
}

/**
 * A store that keeps pages in `folder`, which is made when needed and may be shared by processes. Pages that
 * aren't bytes are kept as `structuredClone` would copy them. Throws `ERR_UNSUPPORTED` in a browser.
 */
export function diskStore<A = Uint8Array>(folder: string, options: DiskStoreOptions = {}): PageStore<A> {
  const { maxBytes = 2 ** 30 } = options;
  if (typeof folder !== "string" || folder === "") throw new TypeError("The cache folder must be a path");
  checkCount("maxBytes", maxBytes);
  return folderStore(folder, maxBytes);
}
