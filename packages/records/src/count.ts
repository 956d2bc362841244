import { loadThreads } from "#parallel";
import type { OpenFile } from "./file/open-file";
import type { ReadOptions } from "./options";
import { countRecords } from "./reading/counting";
import { checkSkipAndLimit } from "./reading/skip-and-limit";

/** Handing bytes to a thread costs as much as counting them, so threads help only where they read for themselves. */
export async function countFile(file: OpenFile, options: ReadOptions): Promise<number> {
  if (file.descriptor === undefined || Number.isFinite(checkSkipAndLimit(options).limit))
    return countRecords(file, options);
  const threads = await loadThreads(file, options);
  return (await threads?.countOnThreads(file, options)) ?? countRecords(file, options);
}
