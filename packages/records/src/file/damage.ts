/** Whether an error says that the stored bytes are not sound, as opposed to a failure to read them. */
export const isDamage = (error: unknown): boolean =>
  /^ERR_(CORRUPT|TRUNCATED|TRAILING_DATA)$/.test((error as { code?: string })?.code ?? "");
