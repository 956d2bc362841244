import { type BatchOptions, type Listed, type Listing, outsideBase } from "../listing/listing";
import { Selection } from "../listing/selection";
import type { PatternTree } from "../names/match";
import type { Scope } from "../names/scope";
import { stoppable } from "../waiting";
import type { Bucket } from "./bucket";
import { openListed, readListed } from "./listed-object";
import { ObjectPages } from "./object-pages";

/** The part of a glob that follows its base. */
interface Glob {
  /** What every path that matches starts with. */
  fixedStart: string;
  tree: PatternTree;
}

/** The objects under `base`, which is empty or ends with a slash. */
export function prefixListing(bucket: Bucket, base: string, glob?: Glob): Listing {
  const locationOf = (path: string): string => `s3://${bucket.name}/${base}${path}`;

  /** A key is only text, so neither `..` nor a leading slash leads out of the base. */
  function keyOf(path: string): string {
    if (path.includes("\0") || base + path === "") throw outsideBase(path);
    return base + path;
  }

  async function* batches(options: BatchOptions): AsyncGenerator<Listed[], void, void> {
    const pages = new ObjectPages(bucket, base + (glob?.fixedStart ?? ""));
    const walk = new KeyWalk(new Selection(options, locationOf), options.filter.top(glob?.tree));
    const requests = stoppable(options.signal);
    try {
      for (let coming = pages.next(requests.signal), isLast = false; !isLast; ) {
        const batch = (await coming)
          .map(({ key, size, etag }) => ({ path: key.slice(base.length), size, version: etag }))
          .filter((file) => walk.takes(file));
        isLast = pages.isDone;
        if (!isLast) {
          // One flat listing that jumps over unwanted folders costs about a page for each of them.
          // Listing by delimiter would cost a request for each wanted one, of which there may be thousands.
          const { unwantedFolder } = walk;
          coming = pages.next(requests.signal, unwantedFolder && base + unwantedFolder);
          coming.catch(() => {}); // The caller may leave before it is awaited.
        }
        if (batch.length > 0) yield batch;
        options.signal?.throwIfAborted();
      }
    } finally {
      requests.stop();
    }
  }

  return {
    kind: glob ? "glob" : "prefix",
    isRemote: true,
    batches,
    locate: (path) => `s3://${bucket.name}/${keyOf(path)}`,
    open: async (file, options) => openListed(bucket, keyOf(file.path), file, options?.signal),
    read: async (file, options) => readListed(bucket, keyOf(file.path), file, options?.signal),
  };
}

/** Sees the folders in paths that come in order, and enters each of them once. */
class KeyWalk {
  readonly #selection: Selection;
  /** The base, and the folders from there to the latest path's. One without a scope is unwanted, and the last. */
  readonly #folders: { path: string; scope: Scope | undefined }[];

  constructor(selection: Selection, top: Scope) {
    this.#selection = selection;
    this.#folders = [{ path: "", scope: top }];
  }

  /** The folder of the latest path, or one above it, if nothing in there is wanted. */
  get unwantedFolder(): string | undefined {
    const { path, scope } = this.#folders[this.#folders.length - 1];
    return scope ? undefined : path;
  }

  takes({ path, size }: Listed): boolean {
    const folders = this.#folders;
    while (!path.startsWith(folders[folders.length - 1].path)) folders.pop();
    for (;;) {
      const { path: folder, scope } = folders[folders.length - 1];
      if (!scope) return false;
      const slash = path.indexOf("/", folder.length);
      if (slash < 0) {
        const isFolderMarker = path === folder && size === 0;
        return !isFolderMarker && this.#selection.takes(scope, path.slice(folder.length), path);
      }
      const inner = path.slice(0, slash + 1);
      folders.push({
        path: inner,
        scope: this.#selection.enter(scope, inner.slice(folder.length, -1), inner),
      });
    }
  }
}
