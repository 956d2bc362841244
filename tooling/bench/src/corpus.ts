// The benchmark's inputs, made once and kept in the system's temporary folder.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Seeded } from "@x/harness/seeded";
import { quote, shell } from "./measure";

export const KINDS = ["prose", "json"] as const;
export type Kind = (typeof KINDS)[number];

const FOLDER = path.join(tmpdir(), "xio-bench");
const DICTIONARY = "/usr/share/dictd/gcide.dict.dz";
const JSON_BYTES = 160e6;

async function kept(name: string, write: (file: string) => unknown): Promise<string> {
  const file = path.join(FOLDER, name);
  if (existsSync(file)) return file;
  mkdirSync(FOLDER, { recursive: true });
  const partial = `${file}.${process.pid}`;
  await write(partial);
  renameSync(partial, file);
  return file;
}

function writeJsonLines(file: string): void {
  const random = new Seeded(7);
  const alphabets = ["etaoinshrdlucmfw", "etaoinshrdlu", "eaisnrtéèçü", "оеаинтсрвл", "的一是不了人我在有他"];
  const words = Array.from({ length: 20_000 }, () => {
    const letters = [...alphabets[random.below(4) ? 0 : random.below(alphabets.length)]];
    return Array.from({ length: 2 + random.below(8) }, () => random.pick(letters)).join("");
  });
  const word = (): string => words[random.below(1 + random.below(1 + random.below(words.length)))];
  const descriptor = openSync(file, "w");
  for (let id = 0, written = 0; written < JSON_BYTES; id++) {
    const event = {
      id,
      time: new Date(1.7e12 + id * 917).toISOString(),
      level: random.pick(["info", "info", "info", "debug", "warn", "error"]),
      user: { id: random.below(1e6), name: word() },
      path: `/api/v2/${word()}/${random.below(1e4)}`,
      message: Array.from({ length: 3 + random.below(20) }, word).join(" "),
    };
    written += writeSync(descriptor, `${JSON.stringify(event)}\n`);
  }
  closeSync(descriptor);
}

/** 160 MB of UTF-8: the GCIDE dictionary four times, or generated JSON log lines in mixed scripts. */
export function corpus(kind: Kind): Promise<string> {
  if (kind === "json") return kept(kind, writeJsonLines);
  if (!existsSync(DICTIONARY)) throw new Error("The prose corpus needs: apt-get install dict-gcide");
  const fourTimes = `for i in 1 2 3 4; do zcat ${DICTIONARY}; echo; done | iconv -f latin1 -t utf8`;
  return kept(kind, (file) => shell(`${fourTimes} > ${quote(file)}`));
}

export const LARGE_KINDS = [...KINDS, "system files"] as const;

/** 800 MB: a corpus five times, or the start of a tar of this machine's headers, documents and libraries. */
export async function largeCorpus(kind: (typeof LARGE_KINDS)[number]): Promise<string> {
  if (kind !== "system files") return repeated(await corpus(kind), 5);
  const tar = "tar c --sort=name /usr/include /usr/share /usr/lib 2> /dev/null";
  return kept("system", (file) => shell(`head -c 800000000 <(${tar}) > ${quote(file)}`));
}

/** A file with the text that `make` gives. */
export const written = (name: string, make: () => string): Promise<string> =>
  kept(name, (file) => writeFileSync(file, make()));

/** A file after a command from standard input to standard output, such as `gzip`. */
export function packedFile(plain: string, extension: string, command: string): Promise<string> {
  const name = `${path.basename(plain)}.${extension}`;
  return kept(name, (file) => shell(`${command} < ${quote(plain)} > ${quote(file)}`));
}

export const packed = async (kind: Kind, extension: string, command: string): Promise<string> =>
  packedFile(await corpus(kind), extension, command);

/** A file several times over. */
export function repeated(file: string, times: number): Promise<string> {
  const loop = `for i in $(seq ${times}); do cat ${quote(file)}; done`;
  return kept(`${times}x-${path.basename(file)}`, (target) => shell(`${loop} > ${quote(target)}`));
}

/** A folder of 2,000 gzip files, which hold the prose in parts of 80 KB. */
export async function smallGzipFiles(): Promise<string> {
  const plain = quote(await corpus("prose"));
  const split = "split -d -a 4 -C 80k --filter 'gzip > $FILE.gz'";
  return kept("shards", (folder) =>
    shell(`mkdir ${quote(folder)} && (cat ${plain}; echo) | ${split} - ${quote(folder)}/`),
  );
}
