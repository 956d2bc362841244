// A remedy is the advice at the end of a message. It names options and functions as data, so that a
// program with its own way of setting them, such as a command with flags, can give the same advice.

/** Something of xio's that a remedy names: an option, with the value to give it if there is just one; or a function. */
export type RemedyName =
  { readonly option: string; readonly value?: string | number | boolean } | { readonly call: string };

/** What to do about an error, as plain JSON: a sentence, cut into its words and the names among them. */
export type Remedy = readonly (string | RemedyName)[];

/** Writes a name as its reader would type it. */
export type Spelling = (name: RemedyName) => string;

export const option = (name: string, value?: string | number | boolean): RemedyName =>
  value === undefined ? { option: name } : { option: name, value };

export const call = (name: string): RemedyName => ({ call: name });

/** The tag of a template that holds words, names and other remedies. */
export function remedy(words: TemplateStringsArray, ...parts: (string | RemedyName | Remedy)[]): Remedy {
  return words.flatMap((text, i) => [text, parts[i] ?? ""].flat()).filter((part) => part !== "");
}

const spellAsCode: Spelling = (name) => {
  if ("call" in name) return name.call.endsWith(")") ? name.call : `${name.call}()`;
  if (name.value === undefined) return `the option ${name.option}`;
  return `{ ${name.option}: ${JSON.stringify(name.value)} }`;
};

/** The sentence of a remedy, by default for someone who calls the library. */
export function spell(advice: Remedy, spelling: Spelling = spellAsCode): string {
  return advice.map((part) => (typeof part === "string" ? part : spelling(part))).join("");
}

/** What is wrong, and then what to do. */
export function withRemedy(problem: string, advice: Remedy | undefined, spelling?: Spelling): string {
  return advice ? `${problem}; ${spell(advice, spelling)}` : problem;
}

/** An error of a built-in class, such as `RangeError`, that carries a remedy as an `XioError` does. */
export function errorWithRemedy<E extends Error>(
  Class: new (message: string, options?: ErrorOptions) => E,
  problem: string,
  advice: Remedy,
  options?: ErrorOptions,
): E {
  return Object.assign(new Class(withRemedy(problem, advice), options), { remedy: advice });
}

/** An error's message with its remedy in another spelling. */
export function respell(error: Error & { remedy?: Remedy }, spelling: Spelling | undefined): string {
  const { message, remedy: advice } = error;
  const asCode = Array.isArray(advice) ? spell(advice) : "";
  const at = asCode ? message.lastIndexOf(asCode) : -1;
  if (!advice || at < 0) return message;
  return message.slice(0, at) + spell(advice, spelling) + message.slice(at + asCode.length);
}
