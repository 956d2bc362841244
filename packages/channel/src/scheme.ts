/** The lower-case scheme of a URL, or of a string that starts like `scheme://`. */
export function schemeOf(location: unknown): string | undefined {
  if (location instanceof URL) return location.protocol.slice(0, -1);
  return typeof location === "string"
    ? /^([a-z][a-z\d+.-]+):\/\//i.exec(location)?.[1].toLowerCase()
    : undefined;
}
