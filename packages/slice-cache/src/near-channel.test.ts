import { expectBytes, Seeded } from "@x/harness";
import { describeChannelContract } from "@x/harness/contracts";
import { awkwardChannel, drain } from "@x/harness/misbehaving";
import { expect, it, onTestFinished, vi } from "vitest";
import { nearChannel } from "./near-channel";

const bytes = new Seeded().bytes(7_000_000);

describeChannelContract("a near channel", (content) => {
  const open = (start, end) => awkwardChannel(content.subarray(start, end));
  return nearChannel(0, content.length, open, open);
});

/** Reads on a clock that only the near channels move, by `delay(position)` ms each. */
async function rangesFor(delay) {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const opened = [];
  const open = (kind) => (start, end) => {
    const inner = awkwardChannel(bytes.subarray(start, end));
    opened.push({ kind, start, end, inner });
    const read = (into) => {
      if (kind === "near" && inner.reads.length === 0) vi.advanceTimersByTime(delay(start));
      return inner.read(into);
    };
    return { read, close: inner.close };
  };
  const channel = nearChannel(5, bytes.length, open("near"), open("distant"));
  expectBytes(await drain(channel), bytes.subarray(5));
  await channel.close();
  expect(opened.every(({ inner }) => inner.closed)).toBe(true);
  return opened.map(({ kind, start, end }) => `${kind} ${Math.round((end - start) / 1024)}K`);
}

it("stays on one connection, in growing stages, while that is quick", async () =>
  expect(await rangesFor(() => 2)).toEqual(["near 256K", "near 1024K", "near 4096K", "near 1460K"]));

it("hands the rest over after the first slow stage", async () => {
  expect(await rangesFor(() => 40)).toEqual(["near 256K", "distant 6580K"]);
  expect(await rangesFor((start) => (start > 5 ? 100 : 2))).toEqual([
    "near 256K",
    "near 1024K",
    "distant 5556K",
  ]);
});

it("fails if a stage ends early, and takes no more from one than it asked for", async () => {
  const short = (start, end) => awkwardChannel(bytes.subarray(start, end - 1));
  await using cut = nearChannel(0, 1000, short, short);
  await expect(drain(cut)).rejects.toMatchObject({ code: "ERR_TRUNCATED" });
  const long = (start) => awkwardChannel(bytes.subarray(start));
  await using limited = nearChannel(0, 1000, long, long);
  expectBytes(await drain(limited), bytes.subarray(0, 1000));
});
