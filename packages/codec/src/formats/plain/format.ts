import type { Reading } from "../../engine/decoder";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import type { Format } from "../format";

function* decodePlain(input: Input, { start, end, findings }: Reading): Steps {
  findings.unchecked = true;
  input.seek(start);
  while (yield* input.need(1)) {
    const block = input.position;
    const bytes = block < end ? input.view.subarray(0, end - block) : input.view;
    input.skip(bytes.length);
    yield { bytes, block };
  }
}

export const plain: Format<"plain"> = {
  name: "plain",
  block: "byte",
  access: "direct",
  largestBlock: 1,
  detect: () => true,
  load: async () => decodePlain,
};
