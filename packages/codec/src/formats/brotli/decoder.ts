// Brotli is decoded by the runtime, which works only asynchronously. So it has no `Decompressor`.
import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { hasBrotli, startBrotli } from "#brotli";
import type { Decoder, Reading } from "../../engine/decoder";
import { corrupt, trailingData, truncated } from "../../engine/faults";
import type { Input } from "../../engine/input";
import { awaited, type Steps } from "../../engine/steps";
import type { BrotliStream } from "./stream";

function notBrotli(detail: string): XioError {
  return new XioError(
    "ERR_CORRUPT",
    `damaged Brotli data at stored byte 0: its start is invalid (${detail})`,
    {
      remedy: remedy`get a fresh copy of the file, or if it is not Brotli, read it with ${option("format", "plain")}`,
    },
  );
}

/** Gives the stream's output, and returns the stored position of its end. */
function* decodeStream(input: Input, stream: BrotliStream): Steps<number> {
  let hasOutput = false;
  for (;;) {
    const event = yield* awaited(stream.next());
    hasOutput ||= event.kind === "output";
    if (event.kind === "damaged" && !hasOutput) throw notBrotli(event.detail);
    if (event.kind === "end") return input.position - event.trailing;
    if (event.kind === "cut-off") throw truncated("Brotli", input.filled);
    if (event.kind === "damaged")
      throw corrupt("Brotli", input.position, `the bytes before this one are invalid (${event.detail})`);
    if (event.kind === "output") yield { bytes: event.bytes, block: 0 };
    else {
      // A copy, since the runtime may still be reading it when the reader is closed.
      stream.give((yield* input.need(1)) ? new Uint8Array(input.view) : null);
      input.skip(input.available);
    }
  }
}

/** With no magic bytes, a second stream can't be told from foreign bytes. */
function* decodeBrotli(input: Input, { start, trailing, findings }: Reading): Steps {
  if (start > 0) return;
  findings.unchecked = true;
  const stream = startBrotli();
  try {
    const end = yield* decodeStream(input, stream);
    if (end < input.position && trailing === "error") throw trailingData("Brotli", end);
  } finally {
    stream.close();
  }
}

export function load(): Decoder {
  if (hasBrotli()) return decodeBrotli;
  throw new XioError(
    "ERR_UNSUPPORTED",
    "this runtime has no Brotli decoder; read the file in Node, or unpack it first",
  );
}
