const ADVICE: Record<string, string> = {
  ERR_TRUNCATED:
    "The file is cut off. Copy or download it again. What comes before the cut can still be read.",
  ERR_CORRUPT: "The file is damaged, and records near the damage may be wrong. Get a fresh copy.",
  ERR_TRAILING_DATA:
    "Something else follows the compressed data, or the file is damaged there. Page or search from the start to see what comes before.",
  ERR_INVALID_TEXT: "This looks like UTF-16. Under Encoding, choose UTF-16LE or UTF-16BE.",
  ERR_INVALID_RECORD: "The data does not fit this view. Change its settings, or under Show as choose Lines.",
  ERR_AMBIGUOUS_SPLIT:
    "The jump did not land on the start of a record. Jump elsewhere, or page from the start.",
  ERR_SOURCE_CHANGED: "The file has changed since it was opened. Open it again.",
  ERR_LIMIT: "Part of this file is too large for the viewer to hold. Use the xio command for it.",
  ERR_UNSUPPORTED: "The viewer can't read this. Unpack it, or save it as text or gzip, and open that file.",
  NotReadableError: "The file has changed or can no longer be read. Open it again.",
  NotFoundError: "This is a folder, or the file has been moved. Choose a file.",
  SyntaxError: "The pattern is not valid. Mend it, or turn off Regex to search for it as it stands.",
};

/** In the command these have more causes than in a browser, such as a stale index, and flags that mend them. */
const FOR_FLAGS = ["ERR_INVALID_TEXT", "ERR_LIMIT", "ERR_SOURCE_CHANGED", "ERR_UNSUPPORTED"];

function httpAdvice(status: number): string {
  if (status === 0)
    return "The server can't be reached, or does not let other sites read it (CORS). Check the address, or download the file and drop it here.";
  if (status === 401 || status === 403)
    return "The server wants a login. Use a signed address, or download the file and drop it here.";
  return status === 404
    ? "There is no such file. Check the address."
    : "The server refused. Try again later.";
}

type Failure = Error & { code?: string; status?: number };

const adviceFor = ({ code = "", name }: Failure): string | undefined => ADVICE[code] ?? ADVICE[name];

/** For a browser: what to do in the viewer, then the library's finding without its advice, which names options. */
export function explain(error: unknown): string {
  const failure = error as Failure;
  const advice = failure.code === "ERR_HTTP" ? httpAdvice(failure.status ?? 0) : adviceFor(failure);
  return `${advice ?? "This can't be read."}\nDetail: ${String(failure.message).split("; ")[0]}`;
}

/** For the command, whose own `wording` says which flag would help. */
export function explainWith(wording: string, error: unknown): string {
  const failure = error as Failure;
  const advice = FOR_FLAGS.includes(failure.code ?? "") ? undefined : adviceFor(failure);
  return advice ? `${advice}\nDetail: ${wording}` : wording;
}
