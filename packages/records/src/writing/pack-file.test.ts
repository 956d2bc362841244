import { linkSync, readdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { memorySink } from "@x/channel";
import { compressing } from "@x/codec";
import { collect, describeWith, expectBytes, Seeded, scratch, tool } from "@x/harness";
import { packers } from "@x/harness/packers";
import { expect, it } from "vitest";
import { open, packFile, verifyFile } from "../index";

const files = scratch();
const text = new Seeded().text(60_000);

describeWith(["bgzip", "bzip2", "zstd"], "packFile and verifyFile", () => {
  it("packs any input as BGZF that gzip and bgzip read", async () => {
    const output = files.path("packed.gz");
    await packFile(packers.bzip2(text), output);
    expectBytes(gunzipSync(readFileSync(output)), text);
    tool("bgzip", ["-r", output]);
    expectBytes(tool("bgzip", ["-b", "700000", "-s", "50", output]), text.subarray(700_000, 700_050));
    expect(await verifyFile(output)).toEqual({
      format: "bgzf",
      decodedSize: text.length,
      checksums: "all",
      warnings: [],
    });
  });

  it("overwrites only when told to, and never its input", async () => {
    const [input, output] = [files.save("input", "new"), files.save("taken", "old")];
    await expect(packFile(input, output)).rejects.toMatchObject({ code: "EEXIST" });
    await packFile(input, output, { overwrite: true });
    linkSync(input, files.path("link"));
    await expect(packFile(input, files.path("link"), { overwrite: true })).rejects.toThrow(
      "the input itself",
    );
    expect([String(gunzipSync(readFileSync(output))), readFileSync(input, "utf8")]).toEqual(["new", "new"]);
  });

  it("leaves nothing behind after damage, an abort or a bad level", async () => {
    const before = readdirSync(files.folder);
    const controller = new AbortController();
    const output = files.path("never");
    await expect(packFile(gzipSync(text).subarray(0, -9), output)).rejects.toMatchObject({
      code: "ERR_TRUNCATED",
    });
    await expect(
      packFile(text, output, { signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toThrow();
    await expect(packFile(text, output, { level: 99 })).rejects.toThrow(RangeError);
    expect(readdirSync(files.folder)).toEqual(before);
  });

  it("does not write BGZF under the name of another format, unless told to", async () => {
    await expect(packFile(text, files.path("dump.xz"))).rejects.toThrow("named as xz");
    await packFile(text, files.path("dump.zst"), { to: "bgzf" });
    expectBytes(gunzipSync(readFileSync(files.path("dump.zst"))), text);
  });

  it("writes zstd under a name that says so, in which everything but skip is fast", async () => {
    const [sorted, output] = [tool("seq", ["1000000", "1999999"]), files.path("seekable.zst")];
    await packFile(packers.zstd(sorted), output, { level: 1 });
    expectBytes(tool("zstd", ["-dc", output]), sorted);
    expect(await verifyFile(output)).toMatchObject({ format: "zstd", checksums: "all", warnings: [] });
    await using file = await open(output);
    const { fast } = await file.info({ scan: false });
    expect(fast).toMatchObject({ split: true, range: true, tail: true, lookup: true, skip: false });
    expect(await collect(file.lookup("1765432"))).toEqual(["1765432"]);
  });

  it("writes zstd of which a range fetches little, however many frames come before it", async () => {
    const output = memorySink();
    const sink = compressing(output, { format: "zstd", threads: 1 });
    const noise = new Seeded().bytes(200_000);
    for (let i = 0; i < 40; i++) await Promise.all([sink.write(noise), sink.flush()]);
    await sink.close();
    const stored = output.bytes();
    let fetched = 0;
    async function readAt(into, position) {
      const part = stored.subarray(position, position + into.length);
      into.set(part);
      fetched += part.length;
      return part.length;
    }
    await using file = await open({ size: stored.length, remote: true, readAt, async close() {} });
    const range = { start: 30 * noise.length + 5, end: 30 * noise.length + 99 };
    expectBytes(Buffer.concat(await collect(file.bytes({ range }))), noise.subarray(5, 99));
    expect(fetched).toBeLessThan(stored.length / 6);
  });

  it("warns of a file that is named as compressed and is not", async () => {
    const badMagic = gzipSync(text).fill(0x1e, 0, 1);
    for (const content of ["", "Not Found", badMagic]) {
      const path = files.save("backup.sql.gz", content);
      const { warnings } = await verifyFile(path, { onWarning() {} });
      expect(warnings).toEqual([expect.stringContaining("named as gzip")]);
      expect((await verifyFile(path, { format: "plain" })).warnings).toEqual([]);
    }
  });

  it("says which data has no checksum, and when BGZF lacks its end marker", async () => {
    const unchecked = tool("zstd", ["-q", "--no-check"], text);
    const verdicts = await Promise.all(
      [text, unchecked, Buffer.concat([unchecked, packers.zstd(text)])].map((bytes) => verifyFile(bytes)),
    );
    expect(verdicts.map(({ checksums }) => checksums)).toEqual(["none", "none", "some"]);
    expect((await verifyFile(packers.bgzf(text).subarray(0, -28))).warnings).toEqual([
      expect.stringContaining("end marker"),
    ]);
  });
});
