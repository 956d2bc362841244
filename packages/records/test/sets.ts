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
import base64, io, json, sys, tarfile, zipfile
kind, files = sys.argv[1], json.load(sys.stdin)
out = io.BytesIO()
if kind == "tar":
    with tarfile.open(fileobj=out, mode="w") as tar:
        for name, content in files:
            info = tarfile.TarInfo(name)
            data = b"" if content is None else base64.b64decode(content)
            info.size = len(data)
            if content is None: info.type, info.linkname = tarfile.SYMTYPE, "elsewhere"
            tar.addfile(info, io.BytesIO(data))
else:
    with zipfile.ZipFile(out, "w") as zip:
        for name, content in files:
            zip.writestr(zipfile.ZipInfo(name), base64.b64decode(content), getattr(zipfile, "ZIP_" + kind), 1)
sys.stdout.buffer.write(out.getvalue())`;

/** An archive by Python: "tar", or a zip whose method is "STORED", "DEFLATED" or "BZIP2". In a tar, null is a link. */
export function archive(kind, files) {
  const entries = Object.entries(files).map(([name, content]) => [
    name,
    content === null ? null : Buffer.from(content).toString("base64"),
  ]);
  return tool("python3", ["-S", "-c", PACK, kind], JSON.stringify(entries));
}
