import type { InputLocation, Source } from "@x/channel";
import { type OpenedLocation, openLocation } from "@x/channel/internal";
import type { DecodedFileOptions } from "@x/codec";
import { checkDecodingOptions, detectFormat, openDecoded, readSourceHead } from "@x/codec/internal";
import { Fingerprinter } from "../fingerprint";
import type { OpenOptions } from "../options";
import { type Opened, OpenFile } from "./open-file";

async function behindCache(source: Source, { cache }: OpenOptions, isUsersOwn: boolean): Promise<Source> {
  const isWanted = cache !== false && (source.remote || (cache !== undefined && isUsersOwn));
  return isWanted ? (await import("@x/slice-cache")).cached(source, cache) : source;
}

async function decode(
  input: OpenedLocation,
  location: InputLocation,
  options: OpenOptions,
  decoding: DecodedFileOptions,
): Promise<Pick<Opened, "decoded" | "seekable" | "reason" | "isDecodedOnTheWay">> {
  if ("channel" in input) {
    const { channel, size: storedSize, reopen, reason, isDecoded: isDecodedOnTheWay } = input;
    // Brotli is known only by its name, which a stored .br keeps when it is served as `Content-Encoding: br`.
    const name = isDecodedOnTheWay ? input.name?.replace(/\.br$/i, "") : input.name;
    return {
      decoded: await openDecoded(channel, { ...decoding, name, storedSize, reopen }),
      reason,
      isDecodedOnTheWay,
    };
  }
  const isRemote = input.source.remote === true;
  const isUsersOwn = typeof location === "object" && "readAt" in location;
  // The first bytes and the fingerprint's samples are read around the cache, which would fetch a whole page for each.
  const format = options.format ?? detectFormat(await readSourceHead(input.source, decoding), input.name);
  const fingerprinter = new Fingerprinter(input.source, format, !isRemote && !isUsersOwn);
  const source = await behindCache(input.source, options, isUsersOwn);
  return {
    decoded: await openDecoded(source, { ...decoding, format }),
    seekable: { source, fingerprinter, isRemote },
  };
}

/** Opens a location and finds its format. */
export async function openFile(location: InputLocation, options: OpenOptions): Promise<OpenFile> {
  const { format, threads, trailing, signal, onWarning } = options;
  checkDecodingOptions(options);
  if (onWarning !== undefined && typeof onWarning !== "function")
    throw new TypeError("onWarning must be a function");
  const input = await openLocation(location, options);
  const { name } = input;
  try {
    const decoding: DecodedFileOptions = {
      ...{ format, name, threads, trailing, signal },
      checkpoints: () => file.index(),
      // An index that was only found beside the file may be stale, which must not fail a read that has no need of it.
      checkpointsAreOptional: !options.index,
    };
    const file: OpenFile = new OpenFile({
      location,
      name,
      options,
      ...(await decode(input, location, options, decoding)),
    });
    return file;
  } catch (error) {
    await ("source" in input ? input.source : input.channel).close();
    throw error;
  }
}

/** Opens a location for the time that `use` takes. */
export async function withFile<T>(
  location: InputLocation,
  options: OpenOptions,
  use: (file: OpenFile) => Promise<T>,
): Promise<T> {
  const file = await openFile(location, options);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}
