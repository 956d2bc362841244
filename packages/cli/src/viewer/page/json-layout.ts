// Lays out the text of a JSON value without parsing it, so that numbers, escapes and repeated keys stay as they
// are stored, and a value that is cut short or invalid is still shown.

/** Deeper levels are not indented further, or a text of only brackets would grow with the square of its length. */
const DEEPEST_INDENT = 40;
/** A string, which may lack its end; a bracket, comma or colon; or anything else up to one of those. */
const TOKEN = /"(?:[^"\\]|\\[\s\S]?)*"?|[[\]{},:]|[^ \t\r\n"[\]{},:]+/g;

export interface Token {
  readonly kind: "key" | "string" | "literal" | "mark";
  readonly text: string;
}

const opens = (text = ""): boolean => text === "{" || text === "[";
const closes = (text = ""): boolean => text === "}" || text === "]";

function kindOf(text: string, next: string | undefined): Token["kind"] {
  if (text.startsWith('"')) return next === ":" ? "key" : "string";
  return "[]{},:".includes(text) ? "mark" : "literal";
}

/** The tokens, each led by the white space that puts the value on one line, or on indented lines. */
export function layOutJson(json: string, form: "line" | "indented"): Token[] {
  const texts: string[] = json.match(TOKEN) ?? [];
  let depth = 0;
  return texts.map((text, i) => {
    const previous = texts[i - 1];
    if (opens(previous)) depth++;
    if (closes(text)) depth = Math.max(0, depth - 1);
    const startsLine = previous === "," || opens(previous) !== closes(text);
    // Two values with nothing between them are a fault, which must not look like one value.
    const isSpaced = i > 0 && !opens(previous) && !"]},:".includes(text);
    const lineStart = `\n${"  ".repeat(Math.min(depth, DEEPEST_INDENT))}`;
    const space = isSpaced ? " " : "";
    return {
      kind: kindOf(text, texts[i + 1]),
      text: (form === "indented" && startsLine ? lineStart : space) + text,
    };
  });
}
