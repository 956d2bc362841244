type Code = "ERR_TRUNCATED" | "ERR_CORRUPT" | "ERR_LIMIT" | "ERR_INVALID_TEXT";

/** An error about the data at `position`. */
export function dataError(code: Code, position: number, message: string): Error {
  return Object.assign(new Error(message), { code, position });
}

/** For a call after `close`. */
export function closedError(what: string): Error {
  return Object.assign(new Error(`${what} is closed`), { code: "ERR_CLOSED" });
}
