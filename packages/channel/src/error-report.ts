// Cloning an error drops its code, and JSON drops everything. So between threads and between machines
// an error travels as a report, from which the other side makes an error again.
import { XioError } from "./error";
import { HttpError } from "./http/http-error";

/** A chain of causes may be a circle, so it is cut after this many. */
const MOST_CAUSES = 4;

/** An error as plain JSON. */
export interface ErrorReport {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  /** Its own strings, numbers and booleans, such as `code` and `status`, and its `remedy`. */
  readonly fields?: Record<string, unknown>;
  readonly cause?: ErrorReport;
}

/** Undefined for what JSON can't hold, such as a circle or a BigInt. */
function jsonOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

function textOf(thrown: unknown): string {
  if (typeof thrown !== "object") return String(thrown);
  return jsonOf(thrown) ?? "a value that is not an error was thrown";
}

/** Objects other than `remedy` are left out: a library may hang a whole request on its error, keys included. */
function fieldsOf(thrown: unknown): Record<string, unknown> {
  if (typeof thrown !== "object") return {};
  // A DOMException inherits its code.
  const { code, remedy } = Object(thrown);
  const isSimple = ([, value]: [string, unknown]): boolean => /^(string|number|boolean)$/.test(typeof value);
  const fields = Object.fromEntries(Object.entries({ ...thrown, code }).filter(isSimple));
  const remedyJson = jsonOf(remedy);
  return remedyJson === undefined ? fields : { ...fields, remedy: JSON.parse(remedyJson) };
}

function describe(thrown: unknown, causesLeft: number): ErrorReport {
  const { name, message, stack, cause } = Object(thrown);
  return {
    name: typeof name === "string" ? name : "Error",
    message: typeof message === "string" ? message : textOf(thrown),
    stack: typeof stack === "string" ? stack : undefined,
    fields: fieldsOf(thrown),
    cause: cause === undefined || causesLeft === 0 ? undefined : describe(cause, causesLeft - 1),
  };
}

/** The report of anything that can be thrown. */
export function describeError(thrown: unknown): ErrorReport {
  return describe(thrown, MOST_CAUSES);
}

function prototypeFor({ name, fields }: ErrorReport): Error {
  if (name === "XioError") return (fields?.code === "ERR_HTTP" ? HttpError : XioError).prototype;
  const types = [TypeError, RangeError, SyntaxError, ReferenceError, URIError];
  return (types.find((type) => type.name === name) ?? Error).prototype;
}

/** The error of a report, in its own class if that is xio's or the language's. `suffix` is added to its message. */
export function reviveError(report: ErrorReport, suffix = ""): Error {
  const message = report.message + suffix;
  const error = new Error(message, report.cause && { cause: reviveError(report.cause) });
  Object.setPrototypeOf(error, prototypeFor(report));
  Object.assign(error, report.fields, { message });
  if (error.name !== report.name) error.name = report.name;
  if (report.stack)
    error.stack = report.message ? report.stack.replace(report.message, () => message) : report.stack;
  return error;
}
