import { onAbort } from "@x/channel/internal";
import type { Checks, DecodedFile, DecodingOptions } from "@x/codec";

type Pieces = AsyncGenerator<{ readonly bytes: Uint8Array }, void, void>;

/** Lets one call look into the only read of a stream, and leave it to the next. */
export class StreamRead {
  /** What that read has shown, once it is complete. */
  checks: Checks | undefined;
  readonly #decoded: DecodedFile;
  #stop: AbortController | undefined;
  #options: DecodingOptions = {};
  #forgetSignal: (() => void) | undefined;
  #waiting: Pieces | undefined;

  constructor(decoded: DecodedFile) {
    this.#decoded = decoded;
  }

  /** A read from the start that can be put back. */
  begin(options: DecodingOptions): Pieces {
    const onProgress: DecodingOptions["onProgress"] = (progress) => this.#options.onProgress?.(progress);
    const onChecked = (checks: Checks): void => {
      this.checks = checks;
    };
    this.#stop ??= new AbortController();
    this.#waiting ??= this.#decoded.blocks({
      signal: this.#stop.signal,
      onProgress,
      onChecked,
      takes: "some",
    });
    return this.take(options) as Pieces;
  }

  /** `pieces` give all of that read again. */
  putBack(pieces: Pieces): void {
    this.#forgetSignal?.();
    this.#waiting = pieces;
  }

  /** The read that was put back, if there is one. From now on it follows these options. */
  take(options: DecodingOptions): Pieces | undefined {
    const pieces = this.#waiting;
    if (!pieces) return undefined;
    const { signal } = options;
    [this.#waiting, this.#options] = [undefined, options];
    this.#forgetSignal = onAbort(signal, () => this.#stop?.abort(signal?.reason));
    return pieces;
  }

  close(): void {
    this.#forgetSignal?.();
  }
}
