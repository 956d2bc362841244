// Opens or reads an object, provided that it is still as it was listed.
import { IS_BROWSER } from "#remote";
import { contentLength, isEncoded } from "../http/answers";
import type { Exchange } from "../http/exchange";
import { Setback } from "../http/failures";
import { getWhole } from "../http/get-whole";
import { HttpError } from "../http/http-error";
import { openRemote } from "../http/open-remote";
import { discard, type Reply, type Transport } from "../http/transport";
import { changedSinceListing, type Listed, resizedSinceListing } from "../listing/listing";
import { joinChunks } from "../listing/read-whole";
import type { OpenedLocation } from "../location";
import type { Bucket } from "./bucket";

/** RFC 9110, 8.8.3. Only such a tag can match in `If-Match`. */
const STRONG_TAG = /^"[\x21\x23-\x7e]*"$/;

/**
 * Costs one request, which brings the first 64 KiB. A listing does not tell whether an object has a
 * Content-Encoding, and so whether it can be a source at all.
 */
export async function openListed(
  bucket: Bucket,
  key: string,
  file: Listed,
  signal?: AbortSignal,
): Promise<OpenedLocation> {
  const input = await openRemote(pinned(bucket.object(key), file), { ...bucket.patience, signal });
  const size = "source" in input ? input.source.size : input.size;
  if (size === undefined || size === file.size) return input;
  await ("source" in input ? input.source : input.channel).close();
  throw resizedSinceListing(file, size);
}

/** Costs one request, or none for an empty object. A Content-Encoding, as CloudTrail's logs have, is undone. */
export async function readListed(
  bucket: Bucket,
  key: string,
  file: Listed,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  signal?.throwIfAborted();
  if (file.size === 0) return new Uint8Array(0);
  const link = { ...bucket.patience, transport: pinned(bucket.object(key), file) };
  return getWhole(link, signal, (exchange) => readBody(exchange, file, bucket));
}

async function readBody(exchange: Exchange, file: Listed, bucket: Bucket): Promise<Uint8Array> {
  const { response } = exchange;
  const stated = contentLength(response);
  if (response.status === 200 && !isEncoded(response) && stated !== undefined && stated !== file.size)
    throw resizedSinceListing(file, stated);
  const bytes = await joinChunks(() => exchange.next());
  // Across origins a browser undoes a Content-Encoding without showing that there was one.
  const mayBeDecoded = isEncoded(response) || (response.type === "cors" && stated === file.size);
  if (bytes.length === file.size || mayBeDecoded) return bytes;
  if (bytes.length > file.size) throw resizedSinceListing(file, bytes.length);
  throw new Setback(
    response.status,
    `${bucket.host} ended its answer at byte ${bytes.length} of ${file.size}`,
  );
}

/** A transport that gives only the listed version of its object. */
function pinned(transport: Transport, { version }: Listed): Transport {
  // In a browser `If-Match` needs a preflight, which many buckets refuse. The answer's ETag is checked anyway.
  const condition = !IS_BROWSER && version && STRONG_TAG.test(version) ? { "if-match": version } : undefined;
  return {
    name: transport.name,
    address: transport.address,
    get host() {
      return transport.host;
    },
    get origin() {
      return transport.origin;
    },
    async send(request) {
      const arrival = await transport
        .send({ ...request, headers: { ...condition, ...request.headers } })
        .catch((error) => {
          throw error instanceof HttpError && error.status === 404
            ? changedSinceListing("it is gone")
            : error;
        });
      const failure = versionFailure(arrival.response, version, transport);
      if (!failure) return arrival;
      discard(arrival.response);
      throw failure;
    },
  };
}

function versionFailure(
  response: Reply,
  version: string | undefined,
  transport: Transport,
): Error | undefined {
  if (response.status === 412) return changedSinceListing("it has another ETag");
  if (version === undefined || !response.ok) return undefined;
  const etag = response.headers.get("etag");
  if (etag)
    return opaquePartOf(etag) === opaquePartOf(version)
      ? undefined
      : changedSinceListing("it has another ETag");
  // Across origins the ETag shows only if the bucket exposes it.
  if (response.type === "cors") return undefined;
  const doubt = "so it may be something else, such as a maintenance page";
  return new Setback(response.status, `${transport.host} answered without the object's ETag, ${doubt}`);
}

/** An ETag without its quotes and its mark of weakness, in which a listing and a header may differ. */
const opaquePartOf = (etag: string): string => etag.replace(/^W\/|"/g, "");
