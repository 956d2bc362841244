import { type Peer, program, type Row, race } from "../measure";

const GIB = 2 ** 30;

/** Races one program's `ring` mode against its other modes. */
function versus(
  work: string,
  name: string,
  args: unknown[],
  peers: Record<string, string>,
  target?: string,
): AsyncGenerator<Row> {
  const line = (mode: string): string => [program(name), mode, ...args].join(" ");
  const others = Object.entries(peers).map(([mode, name]): Peer => ({ name, line: line(mode), target }));
  return race(work, line("ring"), others);
}

export default async function* ring(): AsyncGenerator<Row> {
  const queues = { bl: "bl", concat: "Buffer.concat" };
  for (const [label, size, gib] of [
    ["64 KiB", 65536, 4],
    ["1 KiB", 1024, 2],
    ["64 B", 64, 0.25],
  ] as const) {
    const work = `Write and read ${gib} GiB in ${label} chunks`;
    yield* versus(
      `${work}, from a reused buffer`,
      "ring-chunks",
      [size, gib * GIB, "reused"],
      queues,
      "1.5x",
    );
    yield* versus(
      `${work}, which the peer may keep`,
      "ring-chunks",
      [size, gib * GIB, "kept"],
      { bl: "bl" },
      "1.5x",
    );
  }
  yield* versus(
    "`push` and `shift` 200 million integers",
    "ring-items",
    [200_000],
    { denque: "denque" },
    "1x",
  );
  const carriers = { ringbuf: "ringbuf.js", messages: "postMessage" };
  // The last run takes the ring's 32-bit counters past their end.
  for (const [label, size, gib] of [
    ["256 B", 256, 0.25],
    ["64 KiB", 65536, 4.5],
  ] as const) {
    const work = `SharedRing: ${gib} GiB between threads in ${label} chunks, checksummed`;
    yield* versus(work, "ring-threads", [size, gib * GIB], carriers, "1x");
  }
}
