import { AwsV4Signer } from "aws4fetch";
import { refusal, scrub } from "../http/failures";
import { checkedHeaders } from "../http/headers";
import { openRemote } from "../http/open-remote";
import { follow } from "../http/redirects";
import {
  type Arrival,
  arrival,
  type FileRequest,
  isAboutFile,
  type Reply,
  readErrorDocument,
  type Transport,
} from "../http/transport";
import type { OpenedLocation, S3Credentials, SourceOptions } from "../location";
import { objectUrl, parseS3Address } from "./address";
import { Keyring } from "./keyring";
import { isRegion, loadSettings, type S3Settings } from "./settings";

const EXPIRED = ["ExpiredToken", "TokenRefreshRequired"];
/** Enough for one move to another region and one renewal of the keys. */
const MOST_CORRECTIONS = 2;

export async function openS3(location: string | URL, options: SourceOptions): Promise<OpenedLocation> {
  return openRemote(await s3Transport(location, options), options);
}

async function s3Transport(location: string | URL, options: SourceOptions): Promise<Transport> {
  const object = parseS3Address(location);
  const headers = checkedHeaders(options.headers);
  const { s3 = {} } = options;
  const settings = await loadSettings(s3);
  const keyring = new Keyring(async () => {
    if (typeof s3.credentials === "function") return s3.credentials();
    // Read anew, since tools that hand out temporary keys rewrite the shared file.
    return s3.credentials === undefined
      ? (await loadSettings(s3)).credentials
      : (s3.credentials ?? undefined);
  });
  const signingKeys = new Map<string, ArrayBuffer>();
  const name = `s3://${object.bucket}/${object.key}`;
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

  async function send(request: FileRequest, corrections = 0): Promise<Arrival> {
    const [keys, region] = [await keyring.current(), bucketRegion];
    const start = objectUrl(object, region, settings.endpoint);
    const regionOf = (response: Reply): string | null => response.headers.get("x-amz-bucket-region");
    const { response, url } = await follow(
      {
        fetch: options.fetch,
        origin: start.origin,
        userAgent: headers.get("user-agent"),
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
        return send(request, corrections + 1);
      }
      if (keys && EXPIRED.includes(code ?? "") && (await keyring.renew(keys)))
        return send(request, corrections + 1);
    }
    const advice = !keys && response.status === 403 ? unsignedAdvice(settings) : undefined;
    throw refusal(response, url.host, { code, message: message && withoutKeys(message, keys), advice });
  }

  return {
    name,
    address: `${settings.endpoint?.href ?? "aws"} ${name}`,
    get host() {
      return objectUrl(object, bucketRegion, settings.endpoint).host;
    },
    send: (request) => send(request),
  };
}

function unsignedAdvice({ delegation }: S3Settings): string {
  return delegation
    ? `the request was unsigned, since the profile's ${delegation} needs the AWS SDK: pass its provider as s3.credentials, or run "aws configure export-credentials --format env"`
    : "the request was unsigned: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE";
}

function withoutKeys(message: string, keys?: S3Credentials): string {
  let text = message.replace(/\b[\da-f]{64}\b/g, "…"); // A signature.
  for (const secret of [keys?.sessionToken, keys?.secretAccessKey, keys?.accessKeyId]) {
    if (secret) text = text.replaceAll(secret, "…");
  }
  return scrub(text);
}
