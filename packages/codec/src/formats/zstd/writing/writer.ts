// Writes zstd's seekable format: frames that each decode alone, and then a table of their sizes.
import type { Packing, Writer } from "../../../encoders/encoder";
import { Kernel } from "../../../kernel/kernel";
import { BlockCompressor, type BlockEncoding } from "../../../machines/block-compressor";
import { ZSTD_LEVELS } from "../../../machines/checks";
import { Output, runJob } from "../../../threads/job";
import checksumBase64 from "./checksum.generated";
import libraryBase64 from "./libzstd.generated";
import { FRAME_BYTES, type PackParams, zstdPack } from "./pack.job";
import { TableMaker } from "./table-maker";

const library = /* @__PURE__ */ new Kernel("writing zstd", libraryBase64);
const hashing = /* @__PURE__ */ new Kernel("writing zstd", checksumBase64);

/**
 * A file without data: an empty frame with its checksum. A table alone would be valid too, but LZ4 has the
 * same skippable frames, so nothing would show the format.
 */
const EMPTY_FRAME = [0x28, 0xb5, 0x2f, 0xfd, 0x24, 0, 1, 0, 0, 0x99, 0xe9, 0xd8, 0x51];

const paramsFor = (level: number): PackParams => ({ level, hashing: hashing.module });

function ending(frames: TableMaker): Uint8Array {
  if (frames.frames > 0) return frames.table();
  frames.add({ stored: EMPTY_FRAME.length, decoded: 0 });
  return Uint8Array.of(...EMPTY_FRAME, ...frames.table());
}

function encoding(): BlockEncoding {
  const { module } = library;
  const output = new Output();
  let frames = new TableMaker();
  return {
    name: "zstd",
    blockSize: FRAME_BYTES,
    levels: ZSTD_LEVELS,
    begin() {
      frames = new TableMaker();
    },
    encode(input, level) {
      output.clear();
      const { error } = runJob({ job: zstdPack, module, input, params: paramsFor(level) }, output);
      if (error) throw error;
      frames.add({ stored: output.length, decoded: input.length });
      return output.bytes;
    },
    end: () => ending(frames),
  };
}

function packing(level = ZSTD_LEVELS.usual): Packing {
  const frames = new TableMaker();
  return {
    job: zstdPack,
    module: library.module,
    params: paramsFor(level),
    batchBytes: FRAME_BYTES,
    note: (frame) => frames.add(frame),
    end: () => ending(frames),
  };
}

export const zstdWriter: Writer = {
  compressor: (options) => new BlockCompressor(encoding(), options),
  packing,
};
