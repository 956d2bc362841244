// The files of a set or an archive, to pick from.
import { type ListedFile, MOST_FILES } from "../messages";
import { start } from "./activity";
import { counted, element, input, parentElement, sizeText, textElement } from "./elements";
import { showNewFile } from "./file-view";

/** What the names in the list start with, and are shown without. */
let folder = "";

function pick(key: number, button: HTMLElement): void {
  element("files").querySelector("[aria-current]")?.removeAttribute("aria-current");
  button.ariaCurrent = "true";
  element("unpicked").hidden = true;
  showNewFile({ type: "pick", key });
}

function fileRow({ key, name, size }: ListedFile): HTMLElement {
  const path = textElement("span", "path", name.startsWith(folder) ? name.slice(folder.length) : name);
  const button = parentElement("button", "", [
    path,
    textElement("span", "size", size === undefined ? "" : sizeText(size)),
  ]);
  button.onclick = () => pick(key, button);
  return parentElement("li", "", [button]);
}

/** Each round replaces the files of the one before, so that the list stays small. */
function list(filter: string, skip: number): void {
  const [files, summary, more] = [element("files"), element("listed"), element("more-files")];
  start({ type: "list", filter, skip }, "Listing", (report) => {
    if (report.type === "file") return files.append(fileRow(report.file));
    const count = files.childElementCount;
    const isWhole = report.type === "done" && count < MOST_FILES;
    const after = skip > 0 ? ` after the first ${skip.toLocaleString("en")}` : "";
    summary.textContent = `${counted(count, "file")}${after}${isWhole ? "" : " so far"}`;
    more.hidden = isWhole;
    // A round that was stopped is done again, so that the files which it had found stay in the list.
    more.onclick = () => list(filter, report.type === "done" ? skip + count : skip);
    if (isWhole && count === 1 && filter === "" && skip === 0) files.querySelector("button")?.click();
  });
  files.replaceChildren();
  summary.textContent = "Listing…";
  more.hidden = true;
}

/** Shows the list of the set with this name, or hides the list. */
export function showSet(name: string | undefined): void {
  element("set").hidden = element("unpicked").hidden = name === undefined;
  if (name === undefined) return;
  folder = name.replace(/[^/]*[*?[{].*/s, "").replace(/([^/])$/, "$1/");
  element("set-name").replaceChildren(textElement("span", "", name));
  input("filter").value = "";
  list("", 0);
}

input("filter").oninput = () => list(input("filter").value, 0);
element("filtering").onsubmit = (event) => {
  event.preventDefault();
  list(input("filter").value, 0);
};
