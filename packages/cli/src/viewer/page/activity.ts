// The one command that is under way: its progress, its cancel button, its error and its warnings.
import type { Progress } from "@x/records";
import type { Command, Ending, Report, Sent } from "../messages";
import type { Connect, Connection } from "./connection";
import { element, sizeText, textElement } from "./elements";

const MOST_WARNINGS = 20;

/** A command that is replaced by another ends as cancelled. */
export type Listener = (report: Report) => void;

const bar = element<HTMLProgressElement>("progress");
let reader: { readonly connect: Connect; readonly connection: Connection } | undefined;
/** Why the reader can't be reached, once it can't. */
let loss: string | undefined;
let id = 0;
let listener: Listener | undefined;

export function showError(message: string): void {
  element("error").textContent = message;
}

export function clearWarnings(): void {
  element("warnings").replaceChildren();
}

function showWarning(message: string): void {
  const list = element("warnings");
  list.prepend(textElement("li", "", message));
  list.children[MOST_WARNINGS]?.remove();
}

function showProgress({ stored, total, decoded }: Progress): void {
  if (total) bar.value = stored / total;
  element("decoded").textContent = `${sizeText(decoded)} read`;
}

function end(ending: Ending): void {
  const ended = listener;
  listener = undefined;
  if (document.activeElement === element("cancel")) element("records").focus();
  element("activity").hidden = true;
  element("doing").textContent = "";
  if (ending.type === "failed") showError(ending.message);
  ended?.(ending);
}

function onReport(report: Sent<Report>): void {
  // A warning is given only once, so it counts even if its command has been stopped.
  if (report.type === "warning") showWarning(report.message);
  else if (report.id !== id) return;
  else if (report.type === "progress") showProgress(report.progress);
  else if (report.type === "done" || report.type === "cancelled" || report.type === "failed") end(report);
  else listener?.(report);
}

function onLost(message: string): void {
  loss = message;
  end({ type: "failed", message });
}

/** Has later commands go to this kind of reader. */
export function useReader(connect: Connect): void {
  if (reader?.connect === connect && !loss) return;
  reader?.connection.close();
  loss = undefined;
  reader = { connect, connection: connect({ onReport, onLost }) };
}

export function start(command: Command, doing: string, listen: Listener): void {
  end({ type: "cancelled" });
  listener = listen;
  showError("");
  bar.removeAttribute("value");
  element("decoded").textContent = "";
  element("doing").textContent = doing;
  element("activity").hidden = false;
  reader?.connection.send({ ...command, id: ++id });
  if (loss) queueMicrotask(() => loss && onLost(loss));
}

export function cancel(): void {
  if (!listener) return;
  reader?.connection.send({ type: "cancel", id: ++id });
  end({ type: "cancelled" });
}

element("cancel").onclick = cancel;
