import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { adler32 } from "../../checksum/adler32";
import type { Decoder, Reading } from "../../engine/decoder";
import { corrupt, trailingData, truncated } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { withLookahead } from "../../inflate/ahead/lookahead";
import { inflateAsBlock } from "../../inflate/deflate-stream";
import { withInflation } from "../../inflate/engine";
import type { Inflation } from "../../inflate/inflation";
import { HEADER_BYTES, isHeader, isMethod, PRESET_DICTIONARY } from "./header";

function* readAdler(input: Input): Steps<number> {
  if (!(yield* input.need(4))) throw truncated("zlib", input.filled);
  const { buffer, byteOffset } = input.view;
  input.skip(4);
  return new DataView(buffer, byteOffset).getUint32(0);
}

function* inflateStream(input: Input, inflation: Inflation): Steps {
  const start = input.position;
  if (!(yield* input.need(HEADER_BYTES))) throw truncated("zlib", input.filled);
  if (!isHeader(input.view)) {
    throw new XioError("ERR_CORRUPT", `there is no zlib header at stored byte ${start}`, {
      remedy: remedy`if this is raw deflate, which CompressionStream calls "deflate-raw", use ${option("format", "deflate")}`,
    });
  }
  const flags = input.view[1];
  input.skip(HEADER_BYTES);
  if (flags & PRESET_DICTIONARY) {
    const id = (yield* readAdler(input)).toString(16);
    const message = `the zlib stream at stored byte ${start} needs the preset dictionary whose Adler-32 is 0x${id}; decode it with an Inflater and setDictionary()`;
    throw new XioError("ERR_UNSUPPORTED", message);
  }
  let adler = 1;
  inflation.begin();
  yield* inflateAsBlock(input, inflation, "zlib", 0, (bytes) => {
    adler = adler32(bytes, adler);
  });
  if ((yield* readAdler(input)) !== adler) {
    throw corrupt("zlib", input.position - 4, "the Adler-32 of the stream that ends here is wrong");
  }
}

function* decodeZlib(input: Input, reading: Reading, inflation: Inflation): Steps {
  reading.findings.checked = true;
  for (;;) {
    yield* inflateStream(input, inflation);
    if (reading.single || !(yield* input.need(1))) return;
    if ((yield* input.need(HEADER_BYTES)) ? isHeader(input.view) : isMethod(input.view[0])) continue;
    if (reading.trailing === "ignore") return;
    throw trailingData("zlib", input.position);
  }
}

export const load = (): Promise<Decoder> =>
  withInflation(function* (input, reading, inflation) {
    if (reading.start > 0) return;
    yield* withLookahead(input, reading, inflation, (stream) => decodeZlib(stream, reading, inflation));
  });
