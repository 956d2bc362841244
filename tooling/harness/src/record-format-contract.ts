// The suite that every record format must pass. It uses only the format's public members.
import { describe, expect, it } from "vitest";
import { type FormatLike, scanChunks } from "./scanning";
import { Seeded } from "./seeded";

/** Sound data without a header, and the text of its records as Latin-1. */
export interface RecordSample {
  readonly bytes: Uint8Array;
  readonly records: readonly string[];
}

const ROUNDS = 60;

/** `make` gives a small sample, and the format that reads it. */
export function describeRecordFormatContract(
  name: string,
  make: (
    random: Seeded,
  ) => Promise<RecordSample & { format: FormatLike }> | (RecordSample & { format: FormatLike }),
): void {
  async function eachSample(
    check: (sample: RecordSample, format: FormatLike, random: Seeded) => void,
  ): Promise<void> {
    const random = new Seeded(name.length);
    for (let round = 0; round < ROUNDS; round++) {
      const sample = await make(random);
      check(sample, sample.format, random);
    }
  }
  const startsOf = (format: FormatLike, bytes: Uint8Array): number[] => scanChunks(format, [bytes]).starts;

  describe(`${name} keeps the record format contract`, () => {
    it("finds the records with a cut at any byte, and in chunks of any size", () =>
      eachSample(({ bytes, records }, format, random) => {
        const cuts = Array.from(bytes, (_, at) => [bytes.subarray(0, at), bytes.subarray(at)]);
        for (const chunks of [...cuts, ...[1, 3, 70].map((most) => random.cut(bytes, most))]) {
          const { texts, fault } = scanChunks(format, chunks);
          if (fault || texts.join("\0") !== records.join("\0"))
            expect({ texts, fault }).toEqual({ texts: records });
        }
      }));

    it("can start and stop at the start of any record", () =>
      eachSample(({ bytes, records }, format) => {
        for (const [i, start] of startsOf(format, bytes).entries()) {
          const before = scanChunks(format, [bytes.subarray(0, start)], { isLast: false });
          const after = scanChunks(format, [bytes.subarray(start)], { isAtStart: false });
          expect([before.texts, before.fault]).toEqual([records.slice(0, i), undefined]);
          expect([after.texts, after.fault]).toEqual([records.slice(i), undefined]);
        }
      }));

    it("guesses only places from which its true records follow, if it sees the end of the data", () =>
      eachSample(({ bytes, records }, format) => {
        expect(typeof format.key).toBe("string");
        for (let from = 1; from < bytes.length; from++) {
          const guess = format.guess?.(bytes.subarray(from), true);
          if (guess === undefined) continue;
          const { texts, fault } = scanChunks(format, [bytes.subarray(from + guess)], { isAtStart: false });
          const rest = records.slice(records.length - texts.length);
          if (fault || texts.join("\0") !== rest.join("\0"))
            expect({ from, texts, fault }).toEqual({ from, texts: rest });
        }
      }));
  });
}
