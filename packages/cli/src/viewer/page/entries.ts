// Records as elements: a list of texts or of JSON values, or a table.
import type { Entry, Shown } from "../messages";
import { parentElement, textElement } from "./elements";
import { layOutJson, type Token } from "./json-layout";

/** More than fit on a line of any screen. The rest of a value gets its elements when it is unfolded. */
const FOLDED_TOKENS = 200;

const noteOn = ({ cut }: Entry, tag = "span"): HTMLElement[] => (cut ? [textElement(tag, "cut", cut)] : []);

export function textRow(entry: Entry, labelTag: "span" | "button" = "span"): HTMLElement {
  const [label, text] = [
    textElement(labelTag, "label", entry.label),
    textElement("span", "text", `${entry.content}`),
  ];
  return parentElement("li", "entry", [label, text, ...noteOn(entry)]);
}

const coloured = (tokens: Token[]): HTMLElement[] =>
  tokens.map(({ kind, text }) => textElement("span", kind, text));

/** A value on one line, which unfolds into indented ones. */
function valueRow(entry: Entry, isUnfolded: boolean): HTMLElement {
  const json = `${entry.content}`;
  const tokens = layOutJson(json, "line");
  const line = coloured(tokens.slice(0, FOLDED_TOKENS));
  const summary = parentElement("summary", "", tokens.length > FOLDED_TOKENS ? [...line, " …"] : line);
  const value = parentElement("details", "text", [summary]) as HTMLDetailsElement;
  const unfold = (): void => value.append(parentElement("pre", "", coloured(layOutJson(json, "indented"))));
  value.addEventListener("toggle", unfold, { once: true });
  value.open = isUnfolded;
  return parentElement("li", "entry", [textElement("span", "label", entry.label), value, ...noteOn(entry)]);
}

function tableRow(entry: Entry, width: number): HTMLElement {
  const fields = [entry.content].flat();
  const cells = fields.map((field) => parentElement("td", "", [textElement("div", "", field)]));
  const label = Object.assign(textElement("th", "label", entry.label), { scope: "row" });
  // Without a word, a row that is too short would look like one with empty fields.
  const cut = entry.cut ?? (fields.length === width ? undefined : `${fields.length} of ${width} fields`);
  return parentElement("tr", "entry", [label, ...cells, ...noteOn({ ...entry, cut }, "td")]);
}

function table(entries: Entry[], columns: string[]): HTMLElement {
  const names = columns.map((name) => Object.assign(textElement("th", "", name), { scope: "col" }));
  const head = parentElement("thead", "", [
    parentElement("tr", "", [textElement("td", "label", ""), ...names]),
  ]);
  const rows = entries.map((entry) => tableRow(entry, columns.length));
  return parentElement("table", "", [head, parentElement("tbody", "", rows)]);
}

/** Each record in it has the class `entry`. */
export function entriesElement(entries: Entry[], { view, columns }: Shown): HTMLElement {
  if (columns) return table(entries, columns);
  const isJson = view.recordFormat === "json";
  const rows = entries.map((entry) => (isJson ? valueRow(entry, entries.length === 1) : textRow(entry)));
  return parentElement("ol", "rows", rows);
}
