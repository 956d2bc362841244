export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Whether `value` is a `Uint8Array`, from any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || kindOf(value) === "Uint8Array";
}

export function checkBytes(value: unknown): asserts value is Uint8Array {
  if (!isBytes(value)) throw new TypeError(`Expected a Uint8Array, got ${kindOf(value)}`);
}

/** Throws for a bare value where options belong, which would otherwise be ignored. */
export function checkOptions(options: unknown, example: string): void {
  if (typeof options !== "object") throw new TypeError(`Options are an object, such as ${example}`);
}

export function checkString(value: unknown): void {
  if (typeof value !== "string") throw new TypeError(`Expected a string, got ${typeof value}`);
}

/** Throws unless `value` is a whole number that is not negative. */
export function checkPosition(name: string, value: number): void {
  if (!Number.isInteger(value) || value < 0) {
    throw new RangeError(`${name} must be a whole number that is not negative, got ${value}`);
  }
}
