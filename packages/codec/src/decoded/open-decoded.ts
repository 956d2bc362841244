import { type Channel, readFully, type Source, type WaitOptions } from "@x/channel";
import { checkBytes, checkChannel, checkCount, guardSource, refuseOpenFile } from "@x/channel/internal";
import { detectFormat, readChannelHead, readSourceHead } from "../formats/detect";
import { formatNamed } from "../formats/table";
import type { DecodedFile, DecodedFileOptions, DecodingOptions } from "./contract";
import type { DecodedPages } from "./decoded-pages";
import type { InternalFile, InternalFileOptions } from "./internal-contract";
import { Reads } from "./reads";
import { StoredData } from "./stored-data";
import type { Survey } from "./survey";

/** Throws `RangeError` for a wrong value. */
export function checkDecodingOptions({
  format,
  threads,
  trailing,
}: Pick<DecodedFileOptions, "format" | "threads" | "trailing">): void {
  if (format !== undefined) formatNamed(format);
  if (threads !== undefined) checkCount("threads", threads, 1);
  if (trailing !== undefined && trailing !== "error" && trailing !== "ignore") {
    throw new RangeError(`trailing must be "error" or "ignore", not "${trailing}"`);
  }
}

async function findFormat(input: Source | Channel, options: InternalFileOptions): Promise<StoredData> {
  const { signal } = options;
  if ("readAt" in input) {
    const format =
      options.format ?? detectFormat(await readSourceHead(input, { signal }), options.name ?? input.name);
    return new StoredData({ source: input }, formatNamed(format), options);
  }
  const { head, rest } = await readChannelHead(input, { signal });
  const format = options.format ?? detectFormat(head, options.name);
  return new StoredData({ channel: rest, head }, formatNamed(format), options);
}

function decodedFile(data: StoredData): InternalFile {
  const reads = new Reads(data);
  // Reading a file through needs neither of these, so their code is loaded when they are first used.
  let surveying: Promise<Survey> | undefined;
  let paging: Promise<DecodedPages> | undefined;
  const survey = (): Promise<Survey> =>
    (surveying ??= import("./survey").then(({ Survey }) => new Survey(data, reads)));
  const pages = (): Promise<DecodedPages> =>
    (paging ??= import("./decoded-pages").then(
      async ({ DecodedPages }) => new DecodedPages(data, await reads.ranges()),
    ));

  async function readAt(into: Uint8Array, position: number, options: WaitOptions = {}): Promise<number> {
    checkBytes("into", into);
    checkCount("position", position);
    const stored = data.seekable("reading at a position");
    if (data.isCompressed) return (await pages()).readAt(into, position, options);
    const part = into.subarray(0, Math.max(0, stored.size - position));
    await readFully(stored, part, position, options);
    return part.length;
  }

  async function measure({ signal, onProgress }: DecodingOptions): Promise<number> {
    const table = await (await reads.ranges()).table({ signal });
    if (table) return table.decodedSize({ signal });
    let size = 0;
    for await (const { bytes } of reads.blocks({ signal, onProgress })) size += bytes.length;
    return size;
  }

  async function source(options: DecodingOptions = {}): Promise<Source> {
    data.seekable("reading at a position");
    return guardSource({
      size: (await (await survey()).totals()).decodedSize ?? (await measure(options)),
      fill: async (into, position, signal) => void (await readAt(into, position, { signal })),
    });
  }

  return {
    format: data.format.name,
    isCompressed: data.isCompressed,
    blockKind: data.format.block,
    storedSize: data.size,
    canSeek: data.source !== undefined,
    blocks: (options = {}) => reads.blocks(options),
    async *range(range, { signal, onProgress, takes } = {}) {
      yield* (await reads.ranges()).read(range, { signal, onProgress, takes });
    },
    async *scan(options = {}) {
      yield* (await survey()).scan(options);
    },
    head: (length, options = {}) => reads.head(length, options),
    readAt,
    source,
    reach: async (options = {}) => (await survey()).reach(options),
    jumpTarget: (position) => reads.jumpTarget(position),
    costs: async (options = {}) => (await survey()).costs(options),
    close: () => data.close(),
    [Symbol.asyncDispose]: () => data.close(),
  };
}

/**
 * Opens stored bytes of any format as the data that they decode to. It takes over the source or channel:
 * closing the file closes that, and so does a failure to open.
 *
 * @example
 * ```js
 * import { openSource } from "@x/channel";
 * import { compress, openDecoded } from "@x/codec";
 *
 * const packed = await compress(new TextEncoder().encode("0123456789"), { format: "bgzf" });
 * const file = await openDecoded(await openSource(packed));
 * for await (const { bytes } of file.range({ start: 3, end: 6 })) {
 *   console.log(new TextDecoder().decode(bytes)); // 345
 * }
 * console.log((await file.costs()).split); // jump
 * await file.close();
 * ```
 */
export function openDecoded(input: Source | Channel, options: DecodedFileOptions = {}): Promise<DecodedFile> {
  return openInternalFile(input, options);
}

/** As `openDecoded`, with the members and options that only xio's own packages use. */
export async function openInternalFile(
  input: Source | Channel,
  options: InternalFileOptions = {},
): Promise<InternalFile> {
  refuseOpenFile(input);
  if (typeof input === "string")
    throw new TypeError("Expected a source or a channel, not a string; open it with openSource() first");
  if (!("readAt" in Object(input))) checkChannel(input);
  try {
    checkDecodingOptions(options);
    return decodedFile(await findFormat(input, options));
  } catch (error) {
    await input.close();
    throw error;
  }
}
