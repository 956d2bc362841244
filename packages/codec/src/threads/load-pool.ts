import type { Pool } from "./pool";

/**
 * The shared threads, for the jobs of another package. `jobScript` is that package's `jobs.generated`.
 * Call it before a read begins where you can, since threads that started without the script are replaced.
 */
export async function loadPool(jobScript: string): Promise<Pool> {
  return (await import("./pool")).poolFor(jobScript);
}
