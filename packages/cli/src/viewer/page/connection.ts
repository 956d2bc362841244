// The two ways to a reader: the command's, for its input, and the page's own, for what a user gives the page.
import type { Command, Report, Sent } from "../messages";

declare const WORKER_SCRIPT: string;

export interface Connection {
  send(command: Sent<Command>): void;
  close(): void;
}

export interface Receiver {
  onReport(report: Sent<Report>): void;
  /** The reader is gone, and answers no more commands. */
  onLost(message: string): void;
}

export type Connect = (receiver: Receiver) => Connection;

export const toWorker: Connect = ({ onReport, onLost }) => {
  const script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
  const worker = new Worker(script);
  worker.onmessage = ({ data }) => onReport(data);
  worker.onerror = () => onLost("The reader has stopped. Reload this page.");
  return { send: (command) => worker.postMessage(command), close: () => worker.terminate() };
};

export const toCommand: Connect = ({ onReport, onLost }) => {
  const socket = new WebSocket(`ws://${location.host}${location.pathname}`);
  const isOpen = new Promise((resolve) => socket.addEventListener("open", resolve));
  socket.onmessage = ({ data }) => onReport(JSON.parse(data));
  socket.onclose = () => onLost("The connection to xio view is lost. If it still runs, reload this page.");
  return {
    send: (command) => void isOpen.then(() => socket.send(JSON.stringify(command))),
    close() {
      socket.onclose = null;
      socket.close();
    },
  };
};
