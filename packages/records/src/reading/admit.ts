// Before bytes are read as records, the head is looked at for signs that they are something else.
import { type Remedy, type WaitOptions, XioError } from "@x/channel";
import { option, remedy, spell } from "@x/channel/internal";
import type { FormatName } from "@x/codec";
import { compressionNamedBy, detectFormat, isTar, type Suspicion, suspect } from "@x/codec/internal";
import { Lookahead } from "../boundaries/lookahead";
import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";
import type { Window } from "../record-formats/head";
import { type Dialect, resolveDialect } from "../text/dialect";
import { checkRecordOptions, isSame, type RecordSettings } from "../text/settings";
import { isPlain } from "../text/structure";
import { peekHead, readHead } from "./head";
import type { Pieces } from "./pieces";

/** With `wantsHeader`, the dialect has the text of the header even where a read would not need it. */
export interface AdmitOptions extends ReadOptions {
  readonly wantsHeader?: boolean;
}

const namesFormat = (advice: Remedy): boolean =>
  advice.some((part) => typeof part === "object" && "option" in part && part.option === "format");

/** A stated format would be taken for that of the archive, so for a member that is no advice. */
const LEAVE_OUT: Remedy = /* @__PURE__ */ remedy`if it is not wanted, leave it out with ${option("exclude")}`;

/** The same error, with advice that holds for a member of an archive. */
export function adviceForMember<E>(error: E): E | XioError {
  const { code, message, remedy: advice } = error as XioError;
  if (!advice || !namesFormat(advice)) return error;
  return new XioError(code, message.slice(0, message.lastIndexOf(`; ${spell(advice)}`)), {
    remedy: LEAVE_OUT,
  });
}

function suspicionOfMember(suspicion: Suspicion): Suspicion {
  if ("error" in suspicion) return { ...suspicion, error: adviceForMember(suspicion.error) };
  return namesFormat(suspicion.remedy) ? { ...suspicion, remedy: LEAVE_OUT } : suspicion;
}

/** What speaks against a file. A format that the user has stated is believed. */
export function suspicionsOf(file: OpenFile, head: Uint8Array): Suspicion[] {
  if (file.options.format !== undefined || file.isReadAsTar) return [];
  if (!file.member) return suspect(file.decoded, file.name, head, file);
  const seen = file.member.isWrapped
    ? { format: "plain" as const, isCompressed: false, storedSize: head.length }
    : file.decoded;
  return suspect(seen, file.name, head).map(suspicionOfMember);
}

/** Whether nothing speaks against a file that is not open. Without `stored`, its head is that of a deflated member's plain content. */
export function isAboveSuspicion(
  name: string,
  head: Uint8Array,
  stored?: { format: FormatName; storedSize: number },
): boolean {
  const { format, storedSize } = stored ?? { format: "plain", storedSize: head.length };
  const seen = { format, storedSize, isCompressed: format !== "plain" };
  return suspect(seen, name, head).length === 0;
}

/** Whether bytes that came out of a zip's own compression are in another, or are named as if they were. */
export const isCompressedAgain = (head: Uint8Array, name: string): boolean =>
  compressionNamedBy(name) !== undefined || detectFormat(head, name) !== "plain";

/** Whether a file with this head is taken for a tar. A format that the user has stated is believed. */
export const looksLikeTar = (file: OpenFile, head: Uint8Array): boolean =>
  !file.options.format && isTar(head);

/** Whether a file's decoded bytes are a tar. A stream can still be read afterwards. */
export async function holdsTar(file: OpenFile, { signal }: WaitOptions): Promise<boolean> {
  if (file.decoded.canSeek) return isTar(await readHead(file, { signal }));
  const { head, pieces } = await peekHead(file.streamRead.begin({ signal }), { isLive: true });
  file.streamRead.putBack(pieces);
  return isTar(head);
}

/** The dialect of a file with this head. It throws if the file certainly holds no records, and warns if it may not. */
function admit(file: OpenFile, settings: RecordSettings, head: Uint8Array): Dialect {
  const dialect = resolveDialect(settings, head);
  // Whoever names a delimiter, an encoding or a format of their own knows what the bytes are, and UTF-16 is full of
  // control bytes. JSON may have some between its values.
  const mayLookBinary =
    settings.delimiter ||
    settings.encoding ||
    dialect.encoding !== "utf-8" ||
    /^(own|json)$/.test(settings.structure.kind);
  for (const suspicion of suspicionsOf(file, head)) {
    if ("error" in suspicion) throw suspicion.error;
    if (suspicion.kind !== "binary" || !mayLookBinary)
      file.warnings.give(suspicion.problem, suspicion.remedy);
  }
  return dialect;
}

const needsFitting = ({ refusal }: Dialect, { structure }: RecordSettings, options: AdmitOptions): boolean =>
  !refusal && (!isPlain(structure) || options.wantsHeader === true);

async function fit(
  file: OpenFile,
  dialect: Dialect,
  settings: RecordSettings,
  first: (length: number) => Promise<Window>,
  { wantsHeader }: AdmitOptions,
): Promise<Dialect> {
  const { fitDialect } = await import("../text/fit");
  const warn = file.warnings.give.bind(file.warnings);
  return fitDialect(dialect, settings, {
    name: file.name,
    canSeek: file.decoded.canSeek,
    first,
    warn,
    wantsHeader,
  });
}

async function dialectApart(
  file: OpenFile,
  options: AdmitOptions,
  resolve: (settings: RecordSettings, head: Uint8Array) => Dialect,
): Promise<Dialect> {
  const settings = await checkRecordOptions(options);
  const dialect = resolve(settings, await readHead(file, options));
  if (!needsFitting(dialect, settings, options)) return dialect;
  const last = file.fitted;
  if (last && isSame(last.settings, settings) && (last.dialect.headerText || !options.wantsHeader))
    return last.dialect;

  const ahead = new Lookahead(file.decoded.blocks({ signal: options.signal, takes: "little" }));
  // Damage is an error here, because a head that is cut short could be judged otherwise than the other splits judge it.
  const first = async (length: number): Promise<Window> => {
    const window = await ahead.peek(length);
    if (window.isLast) ahead.throwIfFailed();
    return window;
  };
  const fitted = await fit(file, dialect, settings, first, options).finally(() => ahead.close());
  file.fitted = { settings, dialect: fitted };
  return fitted;
}

/** The dialect of a file that can seek, for work that gives no records and so refuses nothing. */
export const readDialect = (file: OpenFile, options: ReadOptions): Promise<Dialect> =>
  dialectApart(file, options, resolveDialect);

/** Admits a file that can seek, for a read that starts anywhere. */
export const admitFile = (file: OpenFile, options: AdmitOptions): Promise<Dialect> =>
  dialectApart(file, options, (settings, head) => admit(file, settings, head));

/** Admits any file by the first pieces of a read from its start, and gives all the pieces again. */
export async function admitPieces(
  file: OpenFile,
  all: Pieces,
  options: AdmitOptions,
): Promise<{ dialect: Dialect; pieces: Pieces }> {
  const settings = await checkRecordOptions(options);
  const { head, pieces } = await peekHead(all, {
    isLive: !file.decoded.canSeek,
    onLateHead: (full) => admit(file, settings, full),
  });
  let ahead: Lookahead | undefined;
  try {
    const dialect = admit(file, settings, head);
    if (!needsFitting(dialect, settings, options)) return { dialect, pieces };
    const seen = new Lookahead(pieces);
    ahead = seen;
    return {
      dialect: await fit(file, dialect, settings, (length) => seen.peek(length), options),
      pieces: seen.rest(),
    };
  } catch (error) {
    await all.return();
    // Damage that cut the head short explains more than what was then missing from it.
    ahead?.throwIfFailed();
    throw error;
  }
}
