/** A step into the member of an object that has this key, or with null into each element of an array. */
export type Step = string | null;

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const NAME = String.raw`[\p{L}\p{N}_$@-]+`;
const STEP = new RegExp(String.raw`\.?\[\s*(${QUOTED})?\s*\]|\.(${QUOTED})|\.(${NAME})`, "uy");

/** Reads a path in jq's spelling. */
export function parsePath(path: string): Step[] {
  const refusal = new RangeError(`"${path}" is not a path such as ., .[], .items[] or .data["a key"][]`);
  const text = typeof path === "string" ? path.trim() : "";
  if (!text.startsWith(".")) throw refusal;
  const steps: Step[] = [];
  for (let at = 0; at < text.length && text !== "."; at = STEP.lastIndex) {
    STEP.lastIndex = at;
    const match = STEP.exec(text);
    if (!match) throw refusal;
    const quoted = match[1] ?? match[2];
    try {
      steps.push(quoted ? JSON.parse(quoted) : (match[3] ?? null));
    } catch {
      throw refusal;
    }
  }
  return steps;
}

export function spellPath(steps: readonly Step[]): string {
  const spell = (step: Step): string => {
    if (step === null) return "[]";
    return /^[A-Za-z_]\w*$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  };
  const text = steps.map(spell).join("");
  return text.startsWith(".") ? text : `.${text}`;
}
