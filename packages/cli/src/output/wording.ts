import { respell } from "@x/records/internal";
import { spellForCommand } from "./spelling";

const UNITS = ["B", "kB", "MB", "GB", "TB", "PB"];

export function showBytes(count: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(1, count * 1.0005)) / 3), UNITS.length - 1);
  return `${power === 0 ? Math.round(count) : (count / 1000 ** power).toPrecision(3)} ${UNITS[power]}`;
}

export function showSeconds(seconds: number): string {
  const whole = Math.ceil(seconds);
  const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  const rest = `${two((whole / 60) % 60)}:${two(whole % 60)}`;
  return whole < 3600 ? rest : `${Math.floor(whole / 3600)}:${rest}`;
}

/** A location as it may be shown: an address has no password and no query. */
export function showLocation(location: string): string {
  if (!/^[a-z][a-z0-9+.-]+:\/\//i.test(location)) return location;
  // A secret key may hold slashes, and an object's key may hold ? and #.
  if (/^s3:/i.test(location)) return location.replace(/^(s3:\/\/)[^/]*(:.*)?@/is, "$1");
  const address = location.replace(/[?#].*/s, "");
  return address.replace(URL.canParse(location) ? /(?<=:\/\/)[^/]*@/ : /(?<=:\/\/).*/s, "");
}

/** One line that a terminal shows as it is, whatever a file's name or a server's answer holds. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** An error's message, with flags for options. Of a system error's it leaves out the call, and the path if that is `location`. */
export function showError(error: unknown, location?: string): string {
  const message = error instanceof Error ? respell(error, spellForCommand) : String(error);
  const [, code, reason, path] =
    /^(E[A-Z]+): ([^,]+), \w+(?: '(.*)')?$/s.exec(message) ?? /^(E[A-Z]+): (.*)/s.exec(message) ?? [];
  if (!code) return message;
  return `${path === undefined || path === location ? "" : `${path}: `}${reason} (${code})`;
}

const INSIDE_ARCHIVE = /\.(?:zip|tgz|tar(?:\.\w+)?)\/(.+)/is;

/** Advice for two names that look as if they should work: a member as `xio list` prints it, and the start of a key. */
function adviceOnName(error: unknown, name: string): string {
  const {
    code,
    status,
    message = "",
  } = Object(error) as { code?: string; status?: number; message?: string };
  const member = INSIDE_ARCHIVE.exec(name)?.[1];
  if (code === "ENOTDIR" && member)
    return `; to read a member, name the archive and give --include '${member}'`;
  const isMissingKey = status === 404 && /^s3:/i.test(name) && message.includes("NoSuchKey");
  return isMissingKey && !name.includes("*") ? "; to read all keys that start with it, add a *" : "";
}

/** An error after the name of its file. One that was thrown out of a set has that name already. */
export function showFailure(error: unknown, name: string): string {
  const { fileName = name } = Object(error) as { fileName?: string };
  const message = showError(error, fileName) + adviceOnName(error, fileName);
  return message.startsWith(`${fileName}: `) ? message : `${fileName}: ${message}`;
}
