// Reads what a user drops on the page or pastes into it, so that the page never waits for a decoder.
import { openInput } from "@x/records/internal";
import type { Command, PageLocation, Sent } from "./messages";
import { explain } from "./reader/explain";
import { Reader } from "./reader/reader";

const MOST_THREADS = 4;

function nameOf(location: PageLocation): string {
  if (typeof location !== "string")
    return location.length > 1 ? `${location.length} files` : location[0].name;
  // An address is shown without its query, which may hold a signature.
  return new URL(location).pathname.split("/").at(-1) || "Remote file";
}

const reader = new Reader({
  async open(options, location = []) {
    const isOneFile = typeof location !== "string" && location.length === 1;
    const threads = Math.min(navigator.hardwareConcurrency, MOST_THREADS);
    // Few retries, since a refusal by CORS looks like a lost connection.
    const input = await openInput(isOneFile ? location[0] : location, { ...options, threads, retries: 2 });
    return { input, name: nameOf(location) };
  },
  explain,
  tell: (report) => postMessage(report),
});

self.onmessage = ({ data }: MessageEvent<Sent<Command>>) => reader.receive(data);
