// What would make a file fast, in the words of the command.
import { formatNamed } from "@x/codec/internal";
import type { StoredFile } from "../file/stored-file";
import type { Dialect } from "../text/dialect";
import type { FileInfo } from "./info";

/** Decoding this much takes no longer than starting the command. */
const TINY_DECODED = 2 ** 20;

/** How a user of the command asks for each operation. */
export const OPERATIONS: Readonly<Record<keyof FileInfo["fast"], string>> = {
  threads: "threads",
  split: "--split",
  range: "cat --range",
  skip: "--skip",
  tail: "tail",
  lookup: "look",
};

type Facts = Omit<FileInfo, "advice">;

function blockAdvice({ format, fast, blocks, index }: Facts, dialect: Dialect): string[] {
  const { access, needsState } = formatNamed(format);
  const slow = (Object.keys(fast) as (keyof typeof fast)[]).filter(
    (name) =>
      !fast[name] &&
      (name !== "threads" || needsState) &&
      (name !== "lookup" || dialect.encoding === "utf-8"),
  );
  if (slow.length === 0) return [];
  const isOneBlock = access === "none" || blocks === 1 || (access === "direct" && !fast.split);
  if (format !== "plain" && (isOneBlock || index?.checkpoints === 0)) {
    // Packing it again would change nothing.
    if (format === "bgzf") return [];
    return ["It has too few blocks to jump in. `xio pack` rewrites it as BGZF, in small blocks."];
  }
  if (access === "walk" && blocks === undefined) {
    return [
      "If it has many blocks (`--scan` counts them), it splits as it is, and `xio index` makes the rest fast.",
      "If it has one, `xio pack` rewrites it as BGZF, in small blocks.",
    ];
  }
  const command = index ? "`xio index` with this --delimiter" : "`xio index`";
  const advice = [`${command} makes these fast: ${slow.map((name) => OPERATIONS[name]).join(", ")}.`];
  if (!fast.split) advice.push("`xio pack` rewrites it as BGZF, which splits without an index.");
  return advice;
}

export function adviceFor(file: StoredFile, facts: Facts, dialect: Dialect): string[] {
  if (dialect.refusal) return [`${dialect.refusal.message.replace(/^t/, "T")}.`];
  if ((facts.decodedSize ?? Number.POSITIVE_INFINITY) <= TINY_DECODED) return [];
  if (!file.canSeek) return ["Save it to a file, so that it can be split and sought."];
  if (!dialect.isSplittable) {
    return [
      "Its record ends can be found only from the start. `xio lines FILE | xio pack -o PATH` rewrites it in UTF-8.",
    ];
  }
  return blockAdvice(facts, dialect);
}
