import type { BrotliEvent, BrotliStream } from "./stream";

/** A browser decodes all of a chunk before any of it is read, so chunks are kept small. */
const INPUT_BYTES = 4096;

const create = (): DecompressionStream => new DecompressionStream("brotli" as CompressionFormat);

export function hasBrotli(): boolean {
  try {
    create();
    return true;
  } catch {
    return false;
  }
}

/** A browser tells no more than that a stream failed, so bytes after its end count as damage. */
export function startBrotli(): BrotliStream {
  let unread: Uint8Array = new Uint8Array(0);
  let isAtEnd = false;
  let askForInput = (_event: BrotliEvent): void => {};
  let resume: (() => void) | undefined;
  let reading: Promise<BrotliEvent> | undefined;

  async function pull(controller: ReadableStreamDefaultController<BufferSource>): Promise<void> {
    if (unread.length === 0) {
      await new Promise<void>((resolve) => {
        resume = resolve;
        askForInput({ kind: "needs-input" });
      });
    }
    if (isAtEnd) return controller.close();
    controller.enqueue(unread.slice(0, INPUT_BYTES));
    unread = unread.subarray(INPUT_BYTES);
  }

  const reader = new ReadableStream({ pull }, { highWaterMark: 0 }).pipeThrough(create()).getReader();

  async function read(): Promise<BrotliEvent> {
    try {
      const { value } = await reader.read();
      return value ? { kind: "output", bytes: value } : { kind: "end", trailing: 0 };
    } catch (error) {
      return isAtEnd ? { kind: "cut-off" } : { kind: "damaged", detail: (error as Error).message };
    }
  }

  return {
    async next() {
      reading ??= read();
      const hunger = new Promise<BrotliEvent>((resolve) => {
        askForInput = resolve;
        if (resume) resolve({ kind: "needs-input" });
      });
      const event = await Promise.race([reading, hunger]);
      if (event.kind !== "needs-input") reading = undefined;
      return event;
    },
    give(bytes) {
      unread = bytes ?? unread;
      isAtEnd = bytes === null;
      resume?.();
      resume = undefined;
    },
    close: () => void reader.cancel().catch(() => {}),
  };
}
