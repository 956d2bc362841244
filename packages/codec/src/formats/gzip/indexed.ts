// Reads gzip by spans: the stretches between checkpoints. Checkpoints may be those of a file that has since
// been changed, so no byte is delivered from a state that has not been proved. Inflating a span proves the
// states at both its ends, if it arrives at the second with the CRC that was noted there.
import type { Checkpoint, Checkpoints, Reading } from "../../engine/decoder";
import { trailingData } from "../../engine/faults";
import type { Input } from "../../engine/input";
import { type Assignment, awaited, DRAIN, type Piece, type Steps } from "../../engine/steps";
import { withLookahead } from "../../inflate/ahead/lookahead";
import type { Inflation } from "../../inflate/inflation";
import { Output } from "../../threads/job";
import { LARGEST_HELD_SPAN } from "./format";
import { inflateSpan, type Span } from "./span";
import { gzipSpan, type SpanInfo, type SpanParams } from "./span.job";

/** The steps of a span, with any fault in it blamed on the checkpoints as well as on the data. */
function* blamingCheckpoints(steps: Steps, checkpoints: Checkpoints): Steps {
  try {
    yield* steps;
  } catch (error) {
    throw (error as { code?: string }).code === "ERR_TRAILING_DATA"
      ? error
      : checkpoints.mismatch(error as Error);
  }
}

/** Inflates a span from the input's position as if there were no checkpoints, but fails unless it leads to the next. */
function streamSpan(
  input: Input,
  reading: Reading,
  inflation: Inflation,
  span: Span,
  checkpoints: Checkpoints,
): Steps {
  return withLookahead(input, reading, inflation, (stream) =>
    blamingCheckpoints(inflateSpan(stream, reading, inflation, span), checkpoints),
  );
}

/** Copies the next `count` bytes, or as many as there are. `Input.need` would take twice the memory for it. */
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

function spanAssignment(
  input: Uint8Array,
  params: SpanParams,
  module: WebAssembly.Module,
  checkpoints: Checkpoints,
  { trailing }: Reading,
): Assignment<SpanParams, SpanInfo> {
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
      for (let i = 0, from = 0; i < marks.length; i += 2) {
        const [block, to] = [marks[i], marks[i + 1]];
        yield { bytes: output.subarray(from, to), block };
        from = to;
      }
      if (!params.next && reached < end && trailing === "error") throw trailingData("gzip", reached);
    },
  };
}

/** A span, with where it starts and how large it is. */
interface MeasuredSpan extends Span {
  readonly at: number;
  readonly stored: number;
  readonly decoded: number;
}

const isHeld = ({ stored, decoded }: MeasuredSpan): boolean => Math.max(stored, decoded) <= LARGEST_HELD_SPAN;

/** The span that holds a stored byte, and then each later one. */
async function* spansFrom(
  position: number,
  checkpoints: Checkpoints,
  size: number,
): AsyncGenerator<MeasuredSpan> {
  const list = checkpoints.from(position);
  let first: Checkpoint | undefined;
  let next: Checkpoint | undefined = (await list.next()).value;
  if (next && next.block <= position) [first, next] = [next, (await list.next()).value];
  for (;;) {
    const at = first?.block ?? 0;
    // The next block may start inside a byte, which both spans then need.
    const stored = (next ? next.block + 1 : size) - at;
    const decoded = (next?.decoded ?? checkpoints.decodedSize) - (first?.decoded ?? 0);
    yield { first, next, at, stored, decoded };
    if (!next) return;
    [first, next] = [next, (await list.next()).value];
  }
}

/**
 * Inflates span by span. A span that fits in memory goes to any thread, and is delivered once it is proved. A
 * larger one is delivered as it is inflated, which is safe if the read has come through the span before it.
 */
export function* inflateIndexed(
  input: Input,
  reading: Reading,
  checkpoints: Checkpoints,
  inflation: Inflation,
  module: WebAssembly.Module,
): Steps {
  const { start, end, everyBlock } = reading;
  const size = input.size ?? Number.POSITIVE_INFINITY;
  const gathered = new Output();
  reading.findings.checked = true;

  let spans = spansFrom(start, checkpoints, size);
  let span: MeasuredSpan | undefined = (yield* awaited(spans.next())).value;
  if (span?.first && !isHeld(span)) {
    // The read starts in a large span. Of the two ways to prove its state, the one with less inflating is taken.
    if (span.decoded <= span.first.decoded) {
      input.seek(span.at);
      // With a start beyond the file, all of the span is inflated and none of it is given.
      const proof: Reading = { ...reading, start: size, end: Number.POSITIVE_INFINITY, trailing: "ignore" };
      yield* streamSpan(input, proof, inflation, span, checkpoints);
    } else {
      spans = spansFrom(0, checkpoints, size);
      span = (yield* awaited(spans.next())).value;
    }
  }

  for (; span; span = (yield* awaited(spans.next())).value) {
    const { first, next, at, stored, decoded } = span;
    input.seek(at);
    if (isHeld(span)) {
      const params = { first, next, at, size: decoded, start, end, everyBlock };
      yield spanAssignment(yield* gather(input, stored, gathered), params, module, checkpoints, reading);
    } else {
      yield DRAIN;
      yield* streamSpan(input, reading, inflation, span, checkpoints);
    }
  }
}
