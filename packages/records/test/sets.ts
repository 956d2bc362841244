// Short ways to make sets and to read them through the public API.
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { collect, scratch, tool } from "@x/harness";
import { openAll } from "../src/index";

/** Gives a function that writes files into a new folder, and returns that. Call it outside any test. */
export function folders() {
  const root = scratch();
  let count = 0;
  return (files) => {
    const folder = root.path(`set${++count}`);
    mkdirSync(folder);
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      writeFileSync(path.join(folder, name), content);
    }
    return folder;
  };
}

export async function withSet(locations, use, options = {}) {
  await using set = await openAll(locations, options);
  return await use(set);
}

export const linesOfSet = (locations, options = {}, read = {}) =>
  withSet(locations, (set) => collect(set.lines(read)), options);

/** What `read` gives for each split. Each is sent through JSON, and read by a set of its own. */
export async function bySplit(locations, count, read, options = {}) {
  const splits = await withSet(locations, (set) => set.splits({ count }), options);
  const results = [];
  for (const split of JSON.parse(JSON.stringify(splits)))
    results.push(await withSet(locations, (set) => read(set, split), options));
  return results;
}

export const readLines = (set, split) => collect(set.lines({ split }));

const PACK = `
import io, json, sys
kind, read = sys.argv[1], sys.stdin.buffer.read
files = json.loads(sys.stdin.buffer.readline())
out = io.BytesIO()
if kind == "tar":
    import tarfile
    with tarfile.open(fileobj=out, mode="w") as tar:
        for name, size in files:
            info = tarfile.TarInfo(name)
            info.size = size or 0
            if size is None: info.type, info.linkname = tarfile.SYMTYPE, "elsewhere"
            tar.addfile(info, io.BytesIO(read(info.size)))
else:
    import zipfile
    with zipfile.ZipFile(out, "w") as zip:
        for name, size in files:
            zip.writestr(zipfile.ZipInfo(name), read(size), getattr(zipfile, "ZIP_" + kind), 1)
sys.stdout.buffer.write(out.getvalue())`;

/** An archive by Python: "tar", or a zip whose method is "STORED", "DEFLATED" or "BZIP2". In a tar, null is a link. */
export function archive(kind, files) {
  const entries = Object.entries(files).map(([name, content]) => [
    name,
    content === null ? null : Buffer.from(content),
  ]);
  const sizes = JSON.stringify(entries.map(([name, bytes]) => [name, bytes?.length ?? null]));
  const contents = entries.flatMap(([, bytes]) => bytes ?? []);
  return tool("python3", ["-S", "-c", PACK, kind], Buffer.concat([Buffer.from(`${sizes}\n`), ...contents]));
}
