// The file that is shown: its facts, and the controls that say how it is shown.
import type { Command, RecordFormatName, Report, Shown, View } from "../messages";
import { type Listener, start } from "./activity";
import { element, input, sizeText, textElement } from "./elements";
import { followMove, showFile } from "./paging";

const select = (id: string): HTMLSelectElement => element<HTMLSelectElement>(id);
/** What the user has changed since the file was opened. The rest is left to the reader. */
let chosen: View = {};

/** The command's flags can name a value that is not in the menu. */
function setMenu(id: string, value = ""): void {
  const menu = select(id);
  if (!Array.from(menu.options).some((option) => option.value === value)) menu.add(new Option(value, value));
  menu.value = value;
}

function showFacts({ name, info }: Shown): void {
  const size = info.size === undefined ? "size unknown" : sizeText(info.size);
  const facts = [info.format, size, info.encoding, ...(info.index ? ["indexed"] : [])];
  element("name").replaceChildren(textElement("span", "", name));
  element("facts").replaceChildren(...facts.map((fact) => textElement("li", "", fact)));
}

function showControls({ view }: Shown): void {
  setMenu("format", view.recordFormat);
  setMenu("encoding", view.encoding);
  setMenu("separator", view.separator ?? ",");
  input("header").checked = view.header !== false;
  input("path").value = view.path ?? "";
  element("csv-settings").hidden = view.recordFormat !== "csv";
  element("json-settings").hidden = view.recordFormat !== "json";
}

/** Starts a command that ends in a file's first page. */
function show(command: Command, listen?: Listener): void {
  start(command, "Opening", (report: Report) => {
    if (report.type === "shown") {
      showFacts(report.shown);
      showControls(report.shown);
      showFile(report.shown);
      element("workspace").hidden = false;
    }
    followMove(report);
    listen?.(report);
  });
  showFile(undefined);
  element("results").hidden = true;
}

/** Opens the input, or picks a file of it. */
export function showNewFile(command: Command, listen?: Listener): void {
  chosen = {};
  show(command, listen);
  element("workspace").hidden = true;
}

function change(view: View): void {
  chosen = { ...chosen, ...view };
  show({ type: "view", view: chosen });
}

select("format").onchange = () => change({ recordFormat: select("format").value as RecordFormatName });
select("encoding").onchange = () => change({ encoding: select("encoding").value || undefined });
select("separator").onchange = () => change({ separator: select("separator").value });
input("header").onchange = () => change({ header: input("header").checked });
input("path").onchange = () => change({ path: input("path").value.trim() || undefined });
