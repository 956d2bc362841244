// Opening an input, and the keys.
import type { PageLocation } from "../messages";
import { cancel, clearWarnings, showError, useReader } from "./activity";
import { toCommand, toWorker } from "./connection";
import { element, input } from "./elements";
import { showSet } from "./file-list";
import { showNewFile } from "./file-view";
import { focusSearch } from "./searching";

const SHORTCUTS: Record<string, string> = { n: "next", p: "previous", g: "head", G: "tail" };

const picker = input("picker");

/** Opens what the user has given the page, or without that the command's input. */
function openNew(location?: PageLocation): void {
  let isOpen = false;
  let setName: string | undefined;
  useReader(location ? toWorker : toCommand);
  showNewFile({ type: "open", location }, (report) => {
    if (report.type === "shown") element("records").focus();
    if (report.type === "set") setName = report.name;
    isOpen ||= report.type === "shown";
    if (report.type === "done") showSet(setName);
    else if (report.type === "failed" || report.type === "cancelled") element("welcome").hidden = isOpen;
  });
  clearWarnings();
  showSet(undefined);
  element("welcome").hidden = true;
}

function openFiles(files: FileList | null | undefined): void {
  if (files?.length) openNew(Array.from(files));
}

function openAddress(address: string): void {
  if (/^https?:\/\//i.test(address) && URL.canParse(address)) openNew(address);
  else showError("An address starts with http:// or https://. For a file on this computer, use Choose file.");
}

element("choose").onclick = () => picker.click();
picker.onchange = () => {
  openFiles(picker.files);
  picker.value = "";
};
element("remote").onsubmit = (event) => {
  event.preventDefault();
  openAddress(input("address").value.trim());
};

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  document.body.classList.remove("dragging");
  const files = event.dataTransfer?.files;
  if (!files?.length && event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  openFiles(files);
};

document.onkeydown = (event) => {
  if (event.key === "Escape") return cancel();
  const isTyping = (event.target as Element).matches("select, input[type=text], input[type=search]");
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || element("workspace").hidden) return;
  if (event.key === "/") focusSearch();
  else if (event.key in SHORTCUTS) element(SHORTCUTS[event.key]).click();
  else return;
  event.preventDefault();
};

if ("hasInput" in document.documentElement.dataset) openNew();
