import { fileSink, type Sink } from "@x/channel";
import { checkSink } from "@x/channel/internal";
import { isSameFile } from "#platform";

/**
 * Lets `write` fill a sink or a file, and closes it. A file appears only when it is complete, and never
 * in place of `input`. `wrap` may put a compressor in front.
 */
export async function writeOutput(
  input: unknown,
  output: string | Sink,
  overwrite: boolean,
  write: (sink: Sink) => Promise<void>,
  wrap: (sink: Sink) => Sink = (sink) => sink,
): Promise<void> {
  if (typeof output === "string" && (await isSameFile(input, output))) {
    throw new RangeError(`${output} is the input itself; write to another path`);
  }
  if (typeof output !== "string") checkSink(output);
  let sink = typeof output === "string" ? await fileSink(output, { overwrite }) : output;
  try {
    sink = wrap(sink);
    await write(sink);
    await sink.close();
  } catch (error) {
    await sink.abort?.(error);
    throw error;
  }
}
