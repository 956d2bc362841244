// What would make a file fast.
import type { Remedy, RemedyName } from "@x/channel";
import { call, option, remedy, respell, spell } from "@x/channel/internal";
import type { FileCosts } from "@x/codec";
import type { OpenFile } from "../file/open-file";
import type { Index } from "../indexing/index-reader";
import { isLineFormat } from "../record-formats/lines/line-format";
import type { Dialect } from "../text/dialect";
import type { FileInfo } from "./file-info";

/** Decoding this much takes no longer than starting a program. */
const TINY_DECODED = 2 ** 20;

type Operation = keyof FileInfo["fast"];

/** What a user asks for to get each operation. */
export const OPERATIONS: Readonly<Record<Operation, string | RemedyName>> = {
  threads: "threads",
  split: { option: "split" },
  range: { option: "range" },
  skip: { option: "skip" },
  tail: { call: "tail" },
  lookup: { call: "lookup" },
};

interface Facts {
  readonly costs: FileCosts;
  readonly fast: FileInfo["fast"];
  readonly dialect: Dialect;
  readonly index: Index | undefined;
}

/** The slow operations that an index can help: not threads, and a lookup only in lines of UTF-8. */
function slowOperations({ fast, dialect }: Facts): Operation[] {
  const matters = (operation: Operation): boolean =>
    operation !== "threads" &&
    (operation !== "lookup" || (dialect.encoding === "utf-8" && isLineFormat(dialect.recordFormat)));
  return (Object.keys(fast) as Operation[]).filter((operation) => !fast[operation] && matters(operation));
}

function blockAdvice(facts: Facts): Remedy[] {
  const { costs, fast, index } = facts;
  const [pack, makeIndex] = [call("packFile"), call("indexFile")];
  const slow = slowOperations(facts);
  if (costs.grain === "whole" || costs.grain === "coarse") {
    return [
      remedy`It has too few blocks to jump in. ${pack} rewrites it as BGZF or seekable zstd, in small blocks.`,
    ];
  }
  // A file that is too small for one checkpoint would get none from a new index either.
  if (slow.length === 0 || (index && costs.range !== "jump")) return [];
  if (costs.grain === "unknown" && costs.split !== "decode") {
    return [
      remedy`If it has many blocks (${option("scan", true)} counts them), it splits as it is, and ${makeIndex} makes the rest fast.`,
      remedy`If it has one, ${pack} rewrites it as BGZF or seekable zstd, in small blocks.`,
    ];
  }
  const list = slow.flatMap((operation, i) => [...(i > 0 ? [", "] : []), OPERATIONS[operation]]);
  const what = isLineFormat(facts.dialect.recordFormat) ? index && "delimiter" : "recordFormat";
  const again = what ? remedy` with ${option(what)} as it is here` : [];
  const advice = [remedy`${makeIndex}${again} makes these fast: ${list}.`];
  if (!fast.split && costs.split === "decode")
    advice.push(remedy`${pack} rewrites it as BGZF, which splits without an index.`);
  return advice;
}

function adviceOn(file: OpenFile, facts: Facts): Remedy[] {
  if ((facts.costs.decodedSize ?? Number.POSITIVE_INFINITY) <= TINY_DECODED) return [];
  if (!file.decoded.canSeek) return [["Save it to a file, so that it can be split and sought."]];
  if (facts.dialect.isSplittable) return blockAdvice(facts);
  return [
    remedy`Its record ends can be found only from the start. ${call("writeLines")} rewrites it in UTF-8.`,
  ];
}

/** Whole sentences. */
export function adviceFor(file: OpenFile, facts: Facts): string[] {
  const { refusal } = facts.dialect;
  const { spelling } = file.options;
  if (refusal) return [`${respell(refusal, spelling).replace(/^t/, "T")}.`];
  return adviceOn(file, facts).map((advice) => spell(advice, spelling));
}
