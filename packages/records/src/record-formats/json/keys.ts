import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { invalidJson } from "./nesting";
import { type Step, spellPath } from "./path";

/** A longer key, as it is stored, matches no path. */
const LONGEST_KEY = 8192;
const MOST_SHOWN = 20;

/** Reads the keys of the objects on a path, and remembers some for the message if the path is never found. */
export class Keys {
  /** The furthest step down the path at which a key was seen. */
  deepestLevel = 0;
  readonly #bytes = new Uint8Array(LONGEST_KEY);
  readonly #decoder = new TextDecoder();
  #length = 0;
  readonly #seen = new Set<string>();

  /** Takes more of a key, with its quotes. */
  add(bytes: Uint8Array): void {
    if (this.#length + bytes.length <= LONGEST_KEY) this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /** The key that has just ended, in an object that lies `level` steps down the path. */
  end(level: number): string | undefined {
    const length = this.#length;
    this.#length = 0;
    if (length > LONGEST_KEY) return undefined;
    const text = this.#decoder.decode(this.#bytes.subarray(0, length));
    let key = text.slice(1, -1);
    try {
      if (key.includes("\\")) key = JSON.parse(text);
    } catch {
      throw invalidJson("a key has a bad escape");
    }
    if (level > this.deepestLevel) this.#seen.clear();
    this.deepestLevel = Math.max(level, this.deepestLevel);
    if (level === this.deepestLevel && this.#seen.size <= MOST_SHOWN) this.#seen.add(key);
    return key;
  }

  notFound(steps: readonly Step[]): XioError {
    const keys = [...this.#seen].slice(0, MOST_SHOWN).map((key) => JSON.stringify(key));
    if (this.#seen.size > MOST_SHOWN) keys.push("and more");
    const where = spellPath(steps.slice(0, this.deepestLevel));
    const seen =
      keys.length > 0 ? `the keys at ${where} are ${keys.join(", ")}` : "no key was seen on the way";
    // A path such as .id, tried on one array of objects, meets no key at all.
    const mayBeArray = keys.length === 0 && typeof steps[0] === "string";
    return new XioError("ERR_INVALID_RECORD", `no JSON value has the path ${spellPath(steps)}, and ${seen}`, {
      remedy: mayBeArray
        ? remedy`check ${option("path")}, which for the elements of an array starts with .[]`
        : remedy`check ${option("path")}`,
    });
  }
}
