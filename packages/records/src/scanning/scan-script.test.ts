import { borders } from "@x/channel/internal";
import { Seeded } from "@x/harness";
import { expect, it } from "vitest";
import { byteSet } from "./scan-engine";
import { scanKernel } from "./scan-kernel";
import { ScanScript } from "./scan-script";

it("finds the record ends that the kernel does", () => {
  const random = new Seeded();
  const bytes = Uint8Array.of(10, 11, 10);
  const needle = { bytes, borders: borders(bytes) };
  const results = (engine, window) => {
    const found = (count) => [...engine.ends.subarray(0, count), ...engine.starts.subarray(1, count + 1)];
    return [
      engine.countLineEnds(window),
      found(engine.findLineEnds(window, 7)),
      found(engine.findDelimiters(window, 7, needle, 1)),
      engine.pending,
    ];
  };
  const script = new ScanScript();
  for (let round = 0; round < 300; round++) {
    const window = random.bytes(random.below(400), random.pick([2, 4, 30])).map((byte) => byte + 10);
    expect(results(script, window)).toEqual(results(scanKernel(), window));
  }
});

it("finds the bytes and the brackets that the kernel does", () => {
  const random = new Seeded();
  const results = (engine, window, state) => [
    [...engine.hits.subarray(0, engine.findBytes(window, byteSet(0x22, undefined, 0x0a, 0x5b)))],
    [...engine.hits.subarray(0, engine.findBrackets(window, state))],
    engine.stringState,
  ];
  const script = new ScanScript();
  for (let round = 0; round < 3000; round++) {
    const letters = Buffer.from(random.pick(['\\\\\\"[', '"\\{}[]\n;=aaaaaaaa\xdb']), "latin1");
    const window = random
      .bytes(random.pick([64, 128, random.below(300)]), letters.length)
      .map((i) => letters[i]);
    const state = random.below(4);
    expect(results(script, window, state)).toEqual(results(scanKernel(), window, state));
  }
});
