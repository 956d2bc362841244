/**
 * For `expect.addEqualityTesters`. True for the same bytes, or for arrays of the very same items, which vitest would
 * take far longer to find equal. Anything else is left to vitest, and so is every difference.
 */
export function quickEquality(a: unknown, b: unknown): true | undefined {
  if (a instanceof Uint8Array && b instanceof Uint8Array)
    return (a.constructor === b.constructor && Buffer.compare(a, b) === 0) || undefined;
  if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return undefined;
  // This visits holes, which `every` passes over.
  return a.findIndex((item, i) => item === undefined || !Object.is(item, b[i])) < 0 || undefined;
}
