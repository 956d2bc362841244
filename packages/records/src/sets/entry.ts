import type { ByteRange } from "@x/channel";
import { guardSource, type OpenedLocation } from "@x/channel/internal";
import type { FormatName } from "@x/codec";
import type { Content } from "../archives/content";
import type { Input } from "../file/opening";
import type { OpenOptions } from "../options";

const MiB = 2 ** 20;

/** Whether a file is fetched whole, ahead of its reader. A larger one hides the wait for its first bytes by itself. */
export const isSmall = (size: number | undefined, isRemote: boolean): boolean =>
  size !== undefined && size <= (isRemote ? 8 * MiB : 2 * MiB);

/** A small file that has been fetched. */
export interface Held {
  readonly stored: Uint8Array;
  /** Absent if xio does not decode it. */
  readonly format: FormatName | undefined;
  /** Absent if it is damaged, or too large once it is decoded. */
  readonly whole: Input["whole"];
  /** Whether `stored` is a zip's own compression of a member. Then `whole`, if it is there, is not compressed again. */
  readonly isWrapped: boolean;
}

/** A file or a member that is not open yet. */
export interface Entry {
  readonly name: string;
  /** Its stored size. */
  readonly size: number | undefined;
  /** Whether it is to be fetched ahead. */
  readonly isSmall: boolean;
  /** Set for a deflated member, which is fetched in this format whatever the options say. */
  readonly wrapping?: FormatName;
  /** Whether the next entry can be found only when this one has been read, as in a stream. */
  readonly holdsUpNext?: boolean;
  /** All the stored bytes of a small one. */
  fetch(signal: AbortSignal, options: Pick<OpenOptions, "cache">): Promise<Uint8Array>;
  open(options: OpenOptions, held?: Held): Promise<Content>;
}

/** An entry that a listing or a location names, as opposed to a member. */
export interface StoredFile extends Entry {
  /** Which of the set's locations it is from. */
  readonly location: number;
  /** Empty if the location is the file. */
  readonly path: string;
  readonly version: string | undefined;
  readonly isRemote: boolean;
  /** Set where a location or a folder could not be listed. Such an entry stands for whatever is missing. */
  readonly failure?: { readonly error: unknown };
  /** Set if the set is this one file, which stays open as long as the set does. */
  readonly kept?: Content;
}

/** What a read takes of an entry: all of it, or a range of its stored bytes. */
export interface Part<E extends Entry = Entry> {
  readonly entry: E;
  readonly range?: ByteRange;
}

export const inMemory = (name: string, bytes: Uint8Array): OpenedLocation => ({
  name,
  source: guardSource({
    name,
    size: bytes.length,
    fill: (into, position) => into.set(bytes.subarray(position, position + into.length)),
  }),
});
