import type { Checkpoint, Checkpoints, Reading } from "../../engine/decoder";
import { trailingData } from "../../engine/faults";
import type { Input } from "../../engine/input";
import { awaited, DRAIN, MORE, type Piece, type Steps, type Task } from "../../engine/steps";
import type { Inflation } from "../../inflate/inflation";
import { Output } from "../../threads/job";
import { inflateSpan } from "./span";
import { gzipSpan, type SpanInfo, type SpanParams } from "./span.job";

/** A span that is larger than this, stored or decoded, is not held in memory. */
const LARGEST_HELD_SPAN = 16 * 2 ** 20;

/** Decodes a span and discards it, so that none of it is delivered before it is known to be right. */
function* check(steps: Steps, checkpoints: Checkpoints): Steps {
  try {
    for (const step of steps) yield step === MORE ? step : { bytes: new Uint8Array(0), block: 0 };
  } catch (error) {
    if ((error as { code?: string }).code !== "ERR_TRAILING_DATA") throw checkpoints.mismatch(error as Error);
  }
}

/** Lends the next `count` bytes, or as many as there are. `Input.need` would grow its ring to twice that. */
function* gather(input: Input, count: number, into: Output): Steps<Uint8Array> {
  into.clear();
  into.reserve(count);
  while (into.length < count && (yield* input.need(1))) {
    const part = input.view.subarray(0, count - into.length);
    into.append(part);
    input.skip(part.length);
  }
  return into.bytes;
}

function spanTask(
  input: Uint8Array,
  params: SpanParams,
  module: WebAssembly.Module,
  checkpoints: Checkpoints,
  { trailing }: Reading,
): Task<SpanParams, SpanInfo> {
  const end = params.at + input.length;
  return {
    job: gzipSpan,
    module,
    input,
    params,
    block: params.at,
    size: params.size,
    *finish({ output, info, error }): Iterable<Piece> {
      if (!info) throw checkpoints.mismatch(error as Error);
      const { marks, reached } = info;
      for (let i = 0; i < marks.length; i += 2) {
        yield { bytes: output.subarray(i === 0 ? 0 : marks[i - 1], marks[i + 1]), block: marks[i] };
      }
      if (!params.next && reached < end && trailing === "error") throw trailingData("gzip", reached);
    },
  };
}

/** Inflates span by span, on any thread. A span is delivered only if it leads to the next checkpoint's CRC. */
export function* inflateIndexed(
  input: Input,
  reading: Reading,
  checkpoints: Checkpoints,
  inflation: Inflation,
  module: WebAssembly.Module,
): Steps {
  const { start, end, everyBlock } = reading;
  reading.findings.checked = true;
  const list = checkpoints.from(start);
  const gathered = new Output();
  let first: Checkpoint | undefined;
  let next: Checkpoint | undefined = (yield* awaited(list.next())).value;
  if (next && next.block <= start) [first, next] = [next, (yield* awaited(list.next())).value];

  for (;;) {
    const at = first?.block ?? 0;
    const span = { first, next };
    const stored = (next ? next.block + 1 : (input.size ?? Number.POSITIVE_INFINITY)) - at;
    const size = (next?.decoded ?? checkpoints.decodedSize) - (first?.decoded ?? 0);
    input.seek(at);
    if (Math.max(stored, size) <= LARGEST_HELD_SPAN) {
      yield spanTask(
        yield* gather(input, stored, gathered),
        { ...span, at, size, start, end, everyBlock },
        module,
        checkpoints,
        reading,
      );
    } else {
      yield DRAIN;
      yield* check(inflateSpan(input, reading, inflation, span), checkpoints);
      input.seek(at);
      yield* inflateSpan(input, reading, inflation, span);
    }
    if (!next) return;
    [first, next] = [next, (yield* awaited(list.next())).value];
  }
}
