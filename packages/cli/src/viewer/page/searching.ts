import { type Hit, MOST_HITS, type Query } from "../messages";
import { start } from "./activity";
import { counted, element, input } from "./elements";
import { textRow } from "./entries";
import { goToRecord, noun } from "./paging";

export const focusSearch = (): void => input("pattern").focus();

function hitRow(hit: Hit): HTMLElement {
  const row = textRow(hit, "button");
  const button = row.firstElementChild as HTMLElement;
  button.ariaLabel = `Go to ${noun()} ${hit.label}`;
  button.onclick = () => goToRecord(hit.skip);
  return row;
}

/** Each round replaces the hits of the one before, so that the list stays small. */
function search(how: Omit<Query, "skip">, previous?: Hit): void {
  const [list, summary, more] = [element("hits"), element("summary"), element("more")];
  const query = { ...how, skip: previous ? previous.skip + 1 : 0 };
  let last = previous;
  start({ type: "search", query }, "Searching", (report) => {
    if (report.type === "hits") {
      list.append(...report.hits.map(hitRow));
      last = report.hits.at(-1) ?? last;
      return;
    }
    const count = list.childElementCount;
    const found = counted(count, `matching ${noun()}`);
    const after = previous ? ` after ${noun()} ${previous.label}` : "";
    const isWhole = report.type === "done" && count < MOST_HITS;
    summary.textContent = `${report.type === "done" ? "" : "Stopped. "}${found}${after}${isWhole ? "" : " so far"}`;
    more.hidden = isWhole || report.type === "failed";
  });
  if (document.activeElement === more) list.focus();
  list.replaceChildren();
  summary.textContent = "Searching…";
  more.hidden = true;
  more.onclick = () => search(how, last);
  element("results").hidden = false;
}

element("search").onsubmit = (event) => {
  event.preventDefault();
  const syntax = input("regex").checked ? "extended" : "literal";
  search({ pattern: input("pattern").value, ignoreCase: !input("case").checked, syntax });
};
element("dismiss").onclick = () => {
  element("results").hidden = true;
  focusSearch();
};
