import { openPath } from "#platform";
import { isBytes, isOpenFile } from "../arguments";
import type { Channel, Source } from "../contracts";
import type { OpenedLocation, SourceOptions } from "../location";
import { blobSource } from "../memory/blob-source";
import { bytesSource } from "../memory/bytes-source";
import { schemeOf } from "../scheme";
import { channelFromStream, isAsyncIterable, isWebStream } from "../streams/channel-from-stream";
import { foreignChannel, foreignSource } from "./foreign";

/** Opens a location of its kind, and returns undefined for any other. */
type Kind = (
  location: unknown,
  options: SourceOptions,
) => OpenedLocation | Promise<OpenedLocation> | undefined;

const kind =
  <T>(
    matches: (value: unknown) => value is T,
    open: (location: T, options: SourceOptions) => ReturnType<Kind>,
  ): Kind =>
  (location, options) =>
    matches(location) ? open(location, options) : undefined;

const has =
  <T>(method: keyof T) =>
  (value: unknown): value is T =>
    typeof (value as T | undefined)?.[method] === "function";

const scheme =
  (...protocols: string[]) =>
  (value: unknown): value is string | URL =>
    protocols.includes(schemeOf(value) ?? "");

const isPath = (value: unknown): value is string => typeof value === "string" && !schemeOf(value);
const seekable = (source: Source & AsyncDisposable): OpenedLocation => ({ name: source.name, source });

/** Every kind of location; the first that matches opens it. A Node stream has `read` too, so channels come last. */
export const kinds = (): Kind[] => [
  kind(isPath, (path, options) => openPath(path, options)),
  kind(scheme("file"), (url, options) => openPath(new URL(url), options)),
  kind(scheme("http", "https"), async (url, options) =>
    (await import("../http/open-http")).openHttp(url, options),
  ),
  kind(scheme("s3"), async (url, options) => (await import("../s3/open-s3")).openS3(url, options)),
  kind(isBytes, (bytes) => seekable(bytesSource(bytes))),
  kind(isOpenFile, async (file, { signal }) => {
    const decoded = await file.source({ signal });
    return seekable(foreignSource({ ...decoded, close: () => decoded.close().finally(() => file.close()) }));
  }),
  kind(has<Source>("readAt"), (source) => seekable(foreignSource(source))),
  kind(isBlob, (blob) => seekable(blobSource(blob))),
  kind(isWebStream, (stream) => ({ channel: channelFromStream(stream) })),
  kind(isAsyncIterable, (chunks) => ({ channel: channelFromStream(chunks) })),
  kind(has<Channel>("read"), (channel) => ({ channel: foreignChannel(channel) })),
];

function isBlob(value: unknown): value is Blob {
  return has<Blob>("slice")(value) && has<Blob>("arrayBuffer")(value);
}
