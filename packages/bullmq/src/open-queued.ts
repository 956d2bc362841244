import { type OpenOptions, open, type RecordFile } from "@x/records";
import type { JobData } from "./job-format";
import type { QueueOptions } from "./options";

/** Opens the file that a job names with this process's own credentials. Of the job it takes only these four fields. */
export async function openQueued(
  { location, index, format, trailing }: Pick<JobData, "location" | "index" | "format" | "trailing">,
  options: OpenOptions & Pick<QueueOptions, "sign">,
): Promise<RecordFile> {
  const { sign = (same: string): string => same } = options;
  return open(await sign(location), {
    threads: 1,
    ...options,
    format,
    trailing,
    index: index && (await sign(index)),
  });
}
