import { fc } from "@x/harness/properties";
import { expect, it } from "vitest";
import { sequence } from "../test/backend";
import { RangeSet } from "./range-set";

const positions = (ranges) => ranges.flatMap(({ start, end }) => sequence(start, end));

it.each([0, 2 ** 52])("agrees with a set of numbers from %i on", (base) => {
  const position = fc.integer({ min: 0, max: 30 }).map((offset) => base + offset);
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constantFrom("add", "remove"), position, position)),
      position,
      position,
      (steps, from, to) => {
        const [set, model] = [new RangeSet(), new Set()];
        for (const [step, start, end] of steps) {
          set[step](start, end);
          for (const item of sequence(start, end)) model[step === "add" ? "add" : "delete"](item);
        }
        const inside = sequence(from, to).filter((item) => model.has(item));
        expect(positions(set.within(from, to))).toEqual(inside);
        expect(positions(set.gaps(from, to))).toEqual(sequence(from, to).filter((item) => !model.has(item)));
        expect(set.overlaps(from, to)).toBe(inside.length > 0);
        expect(model.has(set.nextOut(from))).toBe(false);
      },
    ),
  );
});
