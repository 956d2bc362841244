// Apart from `open-s3.ts`, so that a bundle which only opens files holds no code for listing.
import { HttpError } from "../http/http-error";
import { openRemote } from "../http/open-remote";
import type { Listing } from "../listing/listing";
import type { OpenedLocation, SourceOptions } from "../location";
import { parseS3Prefix } from "./address";
import { reachBucket } from "./bucket";
import { openS3 } from "./open-s3";

/** The object of that key if there is one, and otherwise the prefix or the glob that the address stands for. */
export async function openOrListS3(
  location: string | URL,
  options: SourceOptions,
): Promise<OpenedLocation | { listing: Listing }> {
  const { signal } = options;
  const { bucket: name, key } = parseS3Prefix(location);
  const isFolder = key === "" || key.endsWith("/");
  if (options.s3?.versionId !== undefined) {
    if (isFolder) throw new TypeError("s3.versionId is for one object, not for a prefix");
    return openS3(location, options);
  }
  const bucket = await reachBucket(name, options);
  const listings = (): Promise<typeof import("./find-listing")> => import("./find-listing");
  if (isFolder) return { listing: await (await listings()).listFolder(bucket, key, signal) };

  let input: OpenedLocation;
  try {
    input = await openRemote(bucket.object(key), options);
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    const listing = await (await listings()).listInsteadOfObject(bucket, key, error.status, signal);
    if (!listing) throw error;
    return { listing };
  }
  if (!("source" in input) || input.source.size > 0) return input;

  // Some tools mark a folder with an empty object of the folder's name.
  let isObject = false;
  try {
    const listing = await (await listings()).prefixIfAny(bucket, `${key}/`, signal);
    isObject = !listing;
    return listing ? { listing } : input;
  } finally {
    if (!isObject) await input.source.close();
  }
}
