// The page of records, and the controls that move it.
import { type Command, PAGE_RECORDS, type Page, type Report, type Shown } from "../messages";
import { showError, start } from "./activity";
import { element, input } from "./elements";
import { entriesElement } from "./entries";

/** Records shown above one that was asked for by number. */
const CONTEXT_RECORDS = 3;

const slider = input("slider");
let file: Shown | undefined;
let shown: Page | undefined;

/** What a record of the file is called. */
export const noun = (): string => file?.noun ?? "line";

const isSlow = (): boolean => file !== undefined && !file.info.fast.split;

function showPosition(): void {
  const text = `${slider.valueAsNumber.toFixed(1)}%`;
  element("percent").textContent = text;
  slider.ariaValueText = text;
}

function caption({ place, entries, fraction, fault }: Page): string {
  if (entries.length === 0) return fault ? `No ${noun()}s could be read here` : `The file has no ${noun()}s`;
  const title = noun().replace(/^./, (first) => first.toUpperCase());
  const [first, last] = [entries[0].label, entries.at(-1)?.label];
  const range = entries.length === 1 ? `${title} ${first}` : `${title}s ${first} to ${last}`;
  if (place.part === 1) return range;
  if (place.part === "end") return `The last ${entries.length} ${noun()}s`;
  return `${range} from the jump, at about ${(fraction * 100).toFixed(1)}% of the file`;
}

const isFirst = ({ place }: Page): boolean => place.part === 1 && place.skip === 0;

function showPage(page: Page): void {
  if (!file) return;
  shown = page;
  element("records").replaceChildren(entriesElement(page.entries, file));
  element("records").scrollTop = 0;
  element("caption").textContent = caption(page);
  element("garbled").hidden = !page.entries.some(({ content }) => `${content}`.includes("\ufffd"));
  // Not `disabled`, which would drop the keyboard's focus.
  element("previous").ariaDisabled = String(isFirst(page));
  element("next").ariaDisabled = String(!page.hasNext);
  if (page.fault) showError(page.fault);
}

export function showFile(opened: Shown | undefined): void {
  [file, shown] = [opened, undefined];
  element("records").replaceChildren();
  element("caption").textContent = "";
  element("garbled").hidden = true;
  slider.disabled = file?.info.size === undefined;
  element("slow").hidden = !isSlow();
  element("slow").textContent = slider.disabled
    ? "This server only sends the file in order. Download it to jump in it."
    : "A jump in this file must decode it from the start.";
}

/** Shows a page that arrives. The slider follows, and goes back if the move came to nothing. */
export function followMove(report: Report): void {
  if (report.type === "page") showPage(report.page);
  slider.valueAsNumber = (shown?.fraction ?? 0) * 100;
  showPosition();
}

function turn(records: number): void {
  if (!shown || (records > 0 ? !shown.hasNext : isFirst(shown))) return;
  start({ type: "page", place: { ...shown.place, skip: shown.place.skip + records } }, "Reading", followMove);
}

function jump(command: Command, percent: number): void {
  start(command, isSlow() && percent > 0 ? "Decoding from the start" : "Jumping", (report) => {
    // The slider stays where it was put, or its small steps could never leave a block.
    if (report.type === "page") showPage(report.page);
    else if (report.type !== "done") followMove(report);
  });
  slider.valueAsNumber = percent;
  showPosition();
}

/** Shows the record that so many others come before. */
export function goToRecord(before: number): void {
  const skip = Math.max(0, before - CONTEXT_RECORDS);
  start({ type: "page", place: { part: 1, skip } }, `Counting ${noun()}s from the start`, (report) => {
    followMove(report);
    if (report.type === "page")
      element("records").querySelectorAll(".entry")[before - skip]?.classList.add("found");
  });
}

slider.oninput = showPosition;
slider.onchange = () => jump({ type: "jump", fraction: slider.valueAsNumber / 100 }, slider.valueAsNumber);
element("head").onclick = () => jump({ type: "jump", fraction: 0 }, 0);
element("tail").onclick = () => jump({ type: "tail" }, 100);
element("previous").onclick = () => turn(-PAGE_RECORDS);
element("next").onclick = () => turn(PAGE_RECORDS);
