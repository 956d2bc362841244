/** How a table is written. All are ASCII bytes. */
export interface CsvSyntax {
  readonly separator: number;
  /** Undefined if quoting is off. */
  readonly quote: number | undefined;
  /** Takes the meaning from the next byte. Doubling a quote works with or without it. */
  readonly escape: number | undefined;
  /** Whether the spaces after a separator belong to no field. */
  readonly skipsSpaces: boolean;
  readonly comment: Uint8Array | undefined;
}

export const SPACE = 0x20;
export const TAB = 0x09;
