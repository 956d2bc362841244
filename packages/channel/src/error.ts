import { type Remedy, withRemedy } from "./remedy";

/** The stable reasons for which data or I/O fails. System errors, such as `ENOENT`, keep their own code. */
export type ErrorCode =
  | "ERR_TRUNCATED"
  | "ERR_CORRUPT"
  | "ERR_TRAILING_DATA"
  | "ERR_INVALID_TEXT"
  | "ERR_UNSUPPORTED"
  | "ERR_LIMIT"
  | "ERR_SOURCE_CHANGED"
  | "ERR_HTTP"
  | "ERR_UNSORTED"
  | "ERR_INVALID_RECORD"
  | "ERR_AMBIGUOUS_SPLIT"
  | "ERR_CLOSED";

/** Bad data or failed I/O. Test its `code`: a program can hold two copies of this class. */
export class XioError extends Error {
  /** "XioError", for subclasses too. */
  override readonly name: string = "XioError";
  /** What went wrong. It is stable, and the message is not. */
  readonly code: ErrorCode;
  /** The advice that ends the message, where an option or another function gets past the error. */
  declare readonly remedy?: Remedy;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown; remedy?: Remedy }) {
    const { remedy } = options ?? {};
    super(withRemedy(message, remedy), options);
    this.code = code;
    if (remedy) this.remedy = remedy;
  }
}

/** Whether an error says that the stored bytes are not sound, as opposed to a failure to read them. */
export const isDamage = (error: unknown): boolean =>
  /^ERR_(CORRUPT|TRUNCATED|TRAILING_DATA)$/.test((error as { code?: string })?.code ?? "");
