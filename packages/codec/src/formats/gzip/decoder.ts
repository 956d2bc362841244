import type { Decoder, Reading } from "../../engine/decoder";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { withLookahead } from "../../inflate/ahead/lookahead";
import { withInflation } from "../../inflate/engine";
import type { Inflation } from "../../inflate/inflation";
import { inflateIndexed } from "./indexed";
import { inflateMembers } from "./members";
import { SmallMembers } from "./small-members";
import { parseState } from "./state";

function* decodeGzip(
  input: Input,
  reading: Reading,
  inflation: Inflation,
  module?: WebAssembly.Module,
): Steps {
  const { checkpoints, resume, known = 0 } = reading;
  if (checkpoints && module) return yield* inflateIndexed(input, reading, checkpoints, inflation, module);
  const from = resume && parseState(resume);
  if (from) input.seek(known);
  const small = new SmallMembers(reading, module);
  const bounds = { from, readyMembers: (at: Input) => small.takeAt(at) };
  yield* withLookahead(
    input,
    reading,
    inflation,
    (stream) => inflateMembers(stream, reading, inflation, bounds),
    small,
  );
}

export const load = (): Promise<Decoder> => withInflation(decodeGzip);
