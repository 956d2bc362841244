import { XioError } from "../error";
import { type Addressing, amazonHost } from "./hosts";

export interface S3Object {
  bucket: string;
  key: string;
}

/** Wide enough for old buckets and for other services; it keeps a name from changing the host or the path. */
const BUCKET = /^[a-z\d][\w.-]*$/i;
/** A name with a dot is not covered by Amazon's wildcard certificate. */
const HOST_LABEL = /^[a-z\d][a-z\d-]{1,61}[a-z\d]$/;
const IP_ADDRESS = /^(\[|[\d.]+(:|$))/;

/** In a string the key stands as it is, as for the AWS command line. In a `URL` it is percent-encoded. */
export function parseS3Address(location: string | URL): S3Object {
  const object = parseS3Prefix(location);
  if (object.key) return object;
  // The mark tells a caller that can also list, such as xio's command, to try that.
  const error = new TypeError(`s3://${object.bucket} names a bucket; add the key of an object`);
  throw Object.assign(error, { isBucket: true });
}

/** As `parseS3Address`, but the key may be empty. */
export function parseS3Prefix(location: string | URL): S3Object {
  const [, bucket = "", rest = ""] = /^s3:\/\/([^/]*)\/?(.*)$/is.exec(String(location)) ?? [];
  // The address is not quoted: someone may have written keys into it.
  if (!BUCKET.test(bucket))
    throw new TypeError("An S3 address is s3://BUCKET/KEY, with no credentials or port in it");
  return { bucket, key: typeof location === "string" ? rest : decodeKey(rest) };
}

/** A `%` that starts no escape stays as it is. */
function decodeKey(path: string): string {
  try {
    return path.replace(/(%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    throw new TypeError(
      "The escapes in this S3 URL are not UTF-8, as a key must be; to mean a % itself, write %25",
    );
  }
}

/** Signature Version 4 leaves only letters, digits and `-._~` as they are. */
const encode = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

function encodeKey(key: string): string {
  if (key === "." || key === "..") throw new XioError("ERR_UNSUPPORTED", `No URL can name the key "${key}"`);
  const segments = key.split("/");
  // A URL drops the segments . and .., escaped or not, and would name another object. Escaped slashes hide them.
  return segments.some((part) => part === "." || part === "..")
    ? encode(key)
    : segments.map(encode).join("/");
}

/** Where an object is fetched from. */
export function objectUrl({ bucket, key }: S3Object, region: string, addressing: Addressing = {}): URL {
  const { endpoint, style = endpoint ? "path" : "virtual" } = addressing;
  const path = encodeKey(key);
  const protocol = endpoint?.protocol ?? "https:";
  const host = endpoint?.host ?? amazonHost(region, addressing);
  const base = endpoint?.pathname.replace(/\/$/, "") ?? "";
  const isInHost = style === "virtual" && HOST_LABEL.test(bucket) && !IP_ADDRESS.test(host);
  return new URL(
    isInHost
      ? `${protocol}//${bucket}.${host}${base}/${path}`
      : `${protocol}//${host}${base}/${bucket}/${path}`,
  );
}

/** Where one version of an object is fetched from. */
export function versionUrl(object: URL, versionId: string | undefined): URL {
  return versionId === undefined ? object : new URL(`${object.href}?versionId=${encode(versionId)}`);
}

/** Where a bucket is asked for a listing. `URLSearchParams` would write a space as `+`, unlike the signature. */
export function listingUrl(
  bucket: string,
  query: Record<string, string>,
  region: string,
  addressing?: Addressing,
): URL {
  const url = objectUrl({ bucket, key: "" }, region, addressing);
  // By path, a bucket is `/bucket`. By host, the path stays `/`.
  url.pathname = url.pathname.slice(0, -1);
  url.search = Object.entries(query)
    .map(([name, value]) => `${name}=${encode(value)}`)
    .join("&");
  return url;
}
