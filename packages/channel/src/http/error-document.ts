// The XML in which S3, and the services that copy it, say why they refuse a request.
import { channelFromStream } from "../streams/channel-from-stream";
import type { Explanation } from "./failures";
import { discard, type Reply } from "./transport";

/** The document only adds words to an error, so no more than this is read of it, and for no longer. */
const ERROR_BODY_BYTES = 16 * 1024;
const ERROR_BODY_MS = 2000;

/** Consumes the body of a refusal, and returns what it says if it is S3's error document. */
export async function readErrorDocument(response: Reply): Promise<Explanation & { region?: string }> {
  if (!response.body || !response.headers.get("content-type")?.includes("xml")) {
    discard(response);
    return {};
  }
  const body = channelFromStream(response.body);
  const bytes = new Uint8Array(ERROR_BODY_BYTES);
  const signal = AbortSignal.timeout(ERROR_BODY_MS);
  let length = 0;
  while (length < bytes.length) {
    const count = await body.read(bytes.subarray(length), { signal }).catch(() => null);
    if (count === null) break;
    length += count;
  }
  await body.close();
  const text = new TextDecoder().decode(bytes.subarray(0, length));
  return {
    code: /<Code>([\w.]{1,64})<\/Code>/.exec(text)?.[1],
    region: /<Region>([\w-]{1,64})<\/Region>/.exec(text)?.[1],
    message: /<Message>([^<]*)<\/Message>/.exec(text)?.[1],
  };
}
