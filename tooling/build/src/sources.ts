import { readdirSync } from "node:fs";
import path from "node:path";

/** The files under `src` whose names end with `suffix`, in a stable order. */
export function sourcesEndingWith(suffix: string): string[] {
  const names = readdirSync("src", { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(suffix))
    .sort()
    .map((name) => path.join("src", name));
}
