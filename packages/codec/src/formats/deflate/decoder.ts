import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import type { Decoder, Reading } from "../../engine/decoder";
import { trailingData } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { withLookahead } from "../../inflate/ahead/lookahead";
import { inflateAsBlock } from "../../inflate/deflate-stream";
import { withInflation } from "../../inflate/engine";
import type { Inflation } from "../../inflate/inflation";
import { isHeader as isZlibHeader, HEADER_BYTES as ZLIB_HEADER_BYTES } from "../zlib/header";

/** The web's streams and HTTP say "deflate" for zlib, so that is the likely cause of a fault after a zlib header. */
function mistakenForRaw(cause: XioError): XioError {
  const problem =
    '"deflate" means raw deflate here, but this data starts as zlib, which CompressionStream calls "deflate"';
  return new XioError(cause.code, problem, { cause, remedy: remedy`use ${option("format", "zlib")}` });
}

/** With neither a header nor a checksum, a second stream can't be told from foreign bytes. */
function* decodeDeflate(input: Input, reading: Reading, inflation: Inflation): Steps {
  reading.findings.unchecked = true;
  const startsAsZlib = (yield* input.need(ZLIB_HEADER_BYTES)) && isZlibHeader(input.view);
  inflation.begin();
  try {
    yield* inflateAsBlock(input, inflation, "deflate", 0);
  } catch (error) {
    throw startsAsZlib && error instanceof XioError ? mistakenForRaw(error) : error;
  }
  if (reading.single || reading.trailing === "ignore") return;
  if (yield* input.need(1)) throw trailingData("deflate", input.position);
}

export const load = (): Promise<Decoder> =>
  withInflation(function* (input, reading, inflation) {
    if (reading.start > 0) return;
    yield* withLookahead(input, reading, inflation, (stream) => decodeDeflate(stream, reading, inflation));
  });
