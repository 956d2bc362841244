import { AwsV4Signer } from "aws4fetch";
import { XioError } from "../error";
import { readErrorDocument } from "../http/error-document";
import { type Explanation, refusal, scrub } from "../http/failures";
import { checkedHeaders } from "../http/headers";
import { clientOf, follow } from "../http/redirects";
import { type Patience, patienceOf } from "../http/retries";
import {
  type Arrival,
  arrival,
  type FileRequest,
  isAboutFile,
  type Reply,
  type Transport,
} from "../http/transport";
import type { S3Credentials, SourceOptions } from "../location";
import { option, remedy } from "../remedy";
import { listingUrl, objectUrl, versionUrl } from "./address";
import { Keyring } from "./keyring";
import { isRegion, loadAuthorities, loadSettings, type S3Settings } from "./settings";

const EXPIRED = ["ExpiredToken", "TokenRefreshRequired"];
/** Enough for one move to another region and one renewal of the keys. */
const MOST_CORRECTIONS = 2;
/** How S3 may answer someone whom it does not know. Other services hide a bucket from strangers with 404. */
const REFUSALS = [400, 401, 403, 404];
/** Amazon keeps these endings for directory buckets and their access points. */
const DIRECTORY_BUCKET = /--xa?-s3$/;
const LISTING_ADVICE = "listing needs the permission s3:ListBucket";

/** The way to one bucket. All requests through it share its settings, its keys and its region. */
export interface Bucket {
  readonly name: string;
  readonly host: string;
  readonly patience: Patience;
  object(key: string, versionId?: string): Transport;
  /** For one page of a listing. */
  listing(query: Record<string, string>): Transport;
}

/** What a request asks for. */
interface Target {
  urlIn(region: string): URL;
  /** What to say if it is forbidden. */
  advice?: string;
}

/** Reads the settings, and sends nothing yet. */
export async function reachBucket(bucket: string, options: SourceOptions): Promise<Bucket> {
  const headers = checkedHeaders(options.headers);
  const { s3 = {} } = options;
  const settings = await loadSettings(s3);
  if (!settings.endpoint && DIRECTORY_BUCKET.test(bucket)) {
    throw new XioError(
      "ERR_UNSUPPORTED",
      `${bucket} is a directory bucket (S3 Express One Zone), which xio can't sign in to; read a presigned address of the object`,
    );
  }
  const client = { ...clientOf(options), ca: await loadAuthorities(settings) };
  const keyring = new Keyring(async () => {
    if (typeof s3.credentials === "function") return s3.credentials();
    // Read anew, since tools that hand out temporary keys rewrite the shared file.
    return s3.credentials === undefined
      ? (await loadSettings(s3)).credentials
      : (s3.credentials ?? undefined);
  });
  const signingKeys = new Map<string, ArrayBuffer>();
  let bucketRegion = settings.region;

  /** Only `x-amz-*` headers must be signed. Others are left out, since fetch or a proxy may change them. */
  async function sign(url: URL, method: string, region: string, keys?: S3Credentials): Promise<Headers> {
    const all = new Headers(headers);
    if (!keys) return all;
    const signed = new Headers();
    headers.forEach((value, header) => {
      if (header.startsWith("x-amz-")) signed.set(header, value);
    });
    const signer = new AwsV4Signer({
      ...keys,
      url: url.href,
      method,
      headers: signed,
      service: "s3",
      region,
      cache: signingKeys,
    });
    (await signer.sign()).headers.forEach((value, header) => {
      all.set(header, value);
    });
    return all;
  }

  async function send(target: Target, request: FileRequest, corrections = 0): Promise<Arrival> {
    const [keys, region] = [await keyring.current(), bucketRegion];
    const start = target.urlIn(region);
    const regionOf = (response: Reply): string | null => response.headers.get("x-amz-bucket-region");
    const { response, url } = await follow(
      {
        client,
        origin: start.origin,
        userAgent: headers.get("user-agent") ?? undefined,
        credentials: (hop) => sign(hop, request.method, region, keys),
        stopsAt: (redirect) => (regionOf(redirect) ?? region) !== region,
      },
      start,
      request,
    );
    if (isAboutFile(response)) return arrival(response, start, url);

    const { code, message, region: expected } = await readErrorDocument(response);
    if (corrections < MOST_CORRECTIONS) {
      const stated = regionOf(response) ?? expected ?? region;
      if (stated !== region && isRegion(stated)) {
        bucketRegion = stated;
        return send(target, request, corrections + 1);
      }
      if (keys && EXPIRED.includes(code ?? "") && (await keyring.renew(keys)))
        return send(target, request, corrections + 1);
    }
    const unsigned = s3.credentials === null ? "declined" : "no keys";
    const advice = adviceFor(response.status, target, settings, keys ? "signed" : unsigned);
    throw refusal(response, url.host, { code, message: message && withoutKeys(message, keys), ...advice });
  }

  // The bucket's own address. Every request asks for its host, so it is made only once for a region.
  let home = { region: bucketRegion, url: listingUrl(bucket, {}, bucketRegion, settings) };
  function homeUrl(): URL {
    if (home.region !== bucketRegion)
      home = { region: bucketRegion, url: listingUrl(bucket, {}, bucketRegion, settings) };
    return home.url;
  }

  function transport(key: string, target: Target, versionId?: string): Transport {
    const name = `s3://${bucket}/${key}`;
    return {
      name,
      address: `${versionId === undefined ? "" : `version ${versionId} `}${settings.endpoint?.href ?? "aws"} ${name}`,
      get host() {
        return homeUrl().host;
      },
      get origin() {
        return homeUrl().origin;
      },
      send: (request) => send(target, request),
    };
  }

  return {
    name: bucket,
    get host() {
      return homeUrl().host;
    },
    patience: patienceOf(options),
    object(key, versionId) {
      const urlIn = (region: string): URL =>
        versionUrl(objectUrl({ bucket, key }, region, settings), versionId);
      return transport(key, { urlIn }, versionId);
    },
    listing: (query) =>
      transport("", {
        urlIn: (region) => listingUrl(bucket, query, region, settings),
        advice: LISTING_ADVICE,
      }),
  };
}

/** What to say of a refusal. `signing` tells whether the request was signed, and if not, whether by choice. */
function adviceFor(
  status: number,
  target: Target,
  { delegation }: S3Settings,
  signing: "signed" | "declined" | "no keys",
): Pick<Explanation, "advice" | "remedy"> {
  const advice = status === 403 ? target.advice : undefined;
  if (delegation && REFUSALS.includes(status)) {
    const how = signing === "signed" ? "signed with the profile's own keys" : "unsigned";
    return {
      advice,
      remedy: remedy`the request was ${how}, since ${delegation} needs the AWS SDK: ${option("s3.credentials")} can take keys from there`,
    };
  }
  if (status !== 403 || signing === "signed") return { advice };
  const unsigned =
    signing === "declined"
      ? "the request was unsigned, as was asked for"
      : "the request was unsigned: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE";
  return { advice: advice ? `${advice}; ${unsigned}` : unsigned };
}

function withoutKeys(message: string, keys?: S3Credentials): string {
  let text = message.replace(/\b[\da-f]{64}\b/g, "…"); // A signature.
  for (const secret of [keys?.sessionToken, keys?.secretAccessKey, keys?.accessKeyId]) {
    if (secret) text = text.replaceAll(secret, "…");
  }
  return scrub(text);
}
