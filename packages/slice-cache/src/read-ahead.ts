import type { Limits } from "./options";
import { type Range, roundDown, roundUp } from "./range-set";

/** What a reader expects to read. It is a wish: loads for it come last, and take only spare pages. */
export interface Outlook {
  /** Where the reader is. */
  start: number;
  /** The end of what it has asked for. */
  asked: number;
  /** How many items it expects to want after that. */
  ahead: number;
  /** It reads nothing from here on. */
  end: number;
  /** Where a load failed. Nothing is loaded ahead from there, until the reader itself asks for it. */
  failedAt: number;
}

/** A channel reads ahead this many times what it has delivered, so one that is dropped early has cost little. */
const CHANNEL_GROWTH = 8;

export function aheadOfChannel(delivered: number, readAhead: number, pageSize: number): number {
  return Math.min(readAhead, CHANNEL_GROWTH * Math.max(delivered, pageSize));
}

/**
 * Consecutive `readAt` calls promise less than a channel does: most runs are short probes. So their
 * read-ahead starts as a sliver of the run, and equals it once the run is a quarter of `readAhead`.
 */
export function aheadOfRun(length: number, { readAhead }: Limits): number {
  return readAhead && Math.floor(Math.min(readAhead, length, (4 * length * length) / readAhead));
}

/** All that a reader has a use for, whether or not there is room. */
export function wishOf({ start, asked, ahead, end }: Outlook, pageSize: number): Range {
  return { start, end: Math.min(end, roundUp(asked + ahead, pageSize)) };
}

/** The range to load for each outlook, when `pages` pages are shared fairly among them all. */
export function shareOut(outlooks: Iterable<Outlook>, pages: number, limits: Limits): Range[] {
  const { pageSize } = limits;
  const wishes = Array.from(outlooks, (outlook) => {
    const { start, end } = wishOf(outlook, pageSize);
    return { outlook, pages: start < end ? Math.ceil(end / pageSize) - Math.floor(start / pageSize) : 0 };
  });
  let left = pages;
  return wishes
    .sort((a, b) => a.pages - b.pages)
    .map((wish, served) => {
      const share = Math.min(wish.pages, Math.floor(left / (wishes.length - served)));
      left -= share;
      return windowOf(wish.outlook, share, limits);
    })
    .filter(({ start, end }) => start < end);
}

function windowOf(outlook: Outlook, pages: number, { pageSize, maxRequest }: Limits): Range {
  const { start, asked, ahead, end, failedAt } = outlook;
  const room = roundDown(start, pageSize) + pages * pageSize;
  const reach = Math.min(room, asked + ahead);
  if (reach >= end) return { start, end: Math.min(end, failedAt) };
  // The window's end moves in strides. If it crept along with the reader, every load would be one page.
  const stride = Math.max(pageSize, roundDown(Math.min(maxRequest, (reach - start) / 2), pageSize));
  const least = Math.min(room, roundUp(asked, pageSize));
  return { start, end: Math.min(end, failedAt, Math.max(least, roundDown(reach, stride))) };
}
