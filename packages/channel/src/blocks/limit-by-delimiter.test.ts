import { Seeded } from "@x/harness";
import { awkwardChannel, drain } from "@x/harness/misbehaving";
import { describe, expect, it } from "vitest";
import { limitByDelimiter } from "../index";

const channelOf = (text, most = 3) => awkwardChannel(Buffer.from(text), { most });
const rest = async (channel) => String(await drain(channel));

/** Where leftmost matches end, by the platform's own search. */
function recordEnds(text, delimiter) {
  const pattern = delimiter === undefined ? /\r\n|\n|\r/g : new RegExp(delimiter, "g");
  return [...text.matchAll(pattern)].map((match) => match.index + match[0].length);
}

describe("limitByDelimiter", () => {
  it("ends just after the first delimiter past the position, and counts what it gave", async () => {
    const inner = channelOf("one\ntwo\nthree\n");
    const limited = limitByDelimiter(inner, { end: 4 });
    expect(await rest(limited)).toBe("one\ntwo\n");
    expect(limited.bytesRead).toBe(8);
    await limited.close();
    expect(inner.closed).toBe(true);
  });

  it("keeps a CRLF together wherever it is cut", async () => {
    for (const end of [0, 1, 2])
      expect(await rest(limitByDelimiter(channelOf("a\r\nb", 1), { end }))).toBe("a\r\n");
  });

  it("ends after the first delimiter in a block that starts at or past the position", async () => {
    const pieces = [
      ["a\nb\nc", 0],
      ["d\ne", 0],
      ["f", 90],
      ["g\nh\n", 95],
    ];
    const next = async () => {
      const [text, block] = pieces.shift() ?? [];
      return text ? { bytes: Buffer.from(text), block } : null;
    };
    expect(await rest(limitByDelimiter({ next, close: async () => {} }, { end: 2 }))).toBe("a\nb\ncd\nefg\n");
  });

  it.each([undefined, "\n", "\r\n", "\n\n", "aab", "abab", "aaa", "aabaa"])(
    "cuts at true record ends, which neighbours agree on, for the delimiter %j",
    async (delimiter) => {
      const random = new Seeded(3);
      for (let round = 0; round < 40; round++) {
        const text = Array.from({ length: 30 }, () => random.pick(["a", "a", "b", "ab", "\n", "\r"])).join(
          "",
        );
        const ends = [...recordEnds(text, delimiter), text.length];
        for (let cut = 1; cut < text.length; cut++) {
          const first = await rest(limitByDelimiter(channelOf(text), { end: cut, delimiter }));
          const options = { position: cut, end: Infinity, delimiter, skipFirst: true };
          const second = await rest(limitByDelimiter(channelOf(text.slice(cut)), options));
          expect(first + second).toBe(text);
          expect(ends).toContain(first.length);
        }
      }
    },
  );

  it.each([undefined, "\n", "\n\n", "abab", "aaa", "aabaa"])(
    "gives a part in the middle what lies between its neighbours, for the delimiter %j",
    async (delimiter) => {
      const random = new Seeded(4);
      const words = ["a", "a", "aa", "ab", "b", "xxxx", "\n", "\r"];
      for (let round = 0; round < 600; round++) {
        const text = Array.from({ length: 30 }, () => random.pick(words)).join("");
        const cuts = [0, 1 + random.below(20)];
        cuts.push(cuts[1] + 1 + random.below(8), Infinity);
        let joined = "";
        for (const [i, position] of cuts.slice(0, -1).entries()) {
          const options = { position, end: cuts[i + 1], delimiter, skipFirst: i > 0 };
          joined += await rest(limitByDelimiter(channelOf(text.slice(position), 1 + (round % 3)), options));
        }
        expect(joined).toBe(text);
      }
    },
  );

  it.each([undefined, "--"])(
    "stops soon after a part that lies inside one record (%j)",
    async (delimiter) => {
      let served = 0;
      const read = async (into) => {
        served += into.fill(120).length;
        return served < 5e6 ? into.length : null;
      };
      const options = { position: 1000, end: 2000, delimiter, skipFirst: true };
      expect(await rest(limitByDelimiter({ read, close: async () => {} }, options))).toBe("");
      expect(served).toBeLessThan(100_000);
    },
  );

  it("refuses a delimiter that is empty or not text, and a negative end", () => {
    expect(() => limitByDelimiter(channelOf(""), { end: 0, delimiter: 10 })).toThrow(TypeError);
    expect(() => limitByDelimiter(channelOf(""), { end: 0, delimiter: "" })).toThrow(RangeError);
    expect(() => limitByDelimiter(channelOf(""), { end: -1 })).toThrow(RangeError);
  });
});
