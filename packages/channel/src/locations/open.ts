import { kindOf } from "../arguments";
import type { Channel, Source } from "../contracts";
import { XioError } from "../error";
import { guardChannel } from "../guards/channel";
import type { InputLocation, OpenedLocation, SourceOptions } from "../location";
import { seekableChannel } from "../reading/seekable-channel";
import { schemeOf } from "../scheme";
import { kinds } from "./kinds";

/** Opens a location as a source if it can seek, and otherwise as a channel. */
export async function openLocation(
  location: InputLocation,
  options: SourceOptions = {},
): Promise<OpenedLocation> {
  options.signal?.throwIfAborted();
  for (const open of kinds()) {
    const input = open(location, options);
    if (input) return await input;
  }
  const scheme = schemeOf(location);
  if (scheme) {
    throw new XioError(
      "ERR_UNSUPPORTED",
      `${scheme}: addresses can't be read; use a path, http(s):// or s3://`,
    );
  }
  throw new TypeError(
    `Expected a path, URL, Uint8Array, Blob, source, channel or stream, not ${kindOf(location)}`,
  );
}

/**
 * Opens a location for reading at any position. Rejects with `ERR_UNSUPPORTED` if it can only be read
 * in order. A source that is passed in is closed with the result.
 *
 * @example
 * ```js
 * import { openSource } from "@x/channel";
 *
 * const source = await openSource(new Blob(["0123456789"])); // or a path, or an address
 * const into = new Uint8Array(3);
 * await source.readAt(into, 7);
 * console.log(new TextDecoder().decode(into)); // 789
 * await source.close();
 * ```
 */
export async function openSource(
  location: InputLocation,
  options?: SourceOptions,
): Promise<Source & AsyncDisposable> {
  const input = await openLocation(location, options);
  if ("source" in input) return input.source;
  await input.channel.close();
  const reason = input.reason ?? `${input.name ?? "a stream"} can only be read in order`;
  throw new XioError(
    "ERR_UNSUPPORTED",
    `Reading at a position needs seeking, but ${reason}; use openChannel(), or save it to a file first`,
  );
}

/** Opens any location for reading in order. A source, channel or stream that is passed in is closed with the result. */
export async function openChannel(
  location: InputLocation,
  options?: SourceOptions,
): Promise<Channel & AsyncDisposable> {
  const input = await openLocation(location, options);
  if ("channel" in input) return input.channel;
  const { source } = input;
  const cursor = seekableChannel(source);
  return guardChannel({
    async read(into, signal) {
      const count = await cursor.read(into, { signal });
      if (count === null) await source.assertUnchanged?.();
      return count;
    },
    close: () => cursor.close().finally(() => source.close()),
  });
}
