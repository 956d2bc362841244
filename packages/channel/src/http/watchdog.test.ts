import { expect, it, onTestFinished, vi } from "vitest";
import { Watchdog } from "./watchdog";

it("barks at one long wait, but not at many short ones nor between them", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const bark = vi.fn();
  const watchdog = new Watchdog(1000, bark);
  for (const milliseconds of [0, 3, 999, 999, 5]) {
    watchdog.begin();
    vi.advanceTimersByTime(milliseconds);
    watchdog.end();
  }
  vi.advanceTimersByTime(20);
  expect([vi.getTimerCount(), bark.mock.calls.length]).toEqual([0, 0]);
  watchdog.begin();
  vi.advanceTimersByTime(1010);
  expect(bark).toHaveBeenCalledOnce();
  watchdog.end();
  watchdog.begin();
  watchdog.stop();
  expect(vi.getTimerCount()).toBe(0);
});
