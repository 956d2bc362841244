import type { BoundaryRule } from "@x/channel/internal";
import type { FoundList } from "../found-list";
import type { RecordFormat } from "../record-format";

/** A format whose record ends show for certain from any byte on, so that a split needs no guess. */
export interface LineFormat extends RecordFormat {
  readonly boundary: BoundaryRule;
  scanner(): LineScanner;
}

/** It hands over a kernel's arrays whole, so it needs the list itself. */
export interface LineScanner {
  scan(chunk: Uint8Array, found: FoundList): void;
  readonly unfinished: number;
  finish(found: FoundList): void;
}

export const isLineFormat = (format: RecordFormat): format is LineFormat => "boundary" in format;
