import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { describeWith, expectBytes, scratch, tool } from "@x/harness";
import { describeChannelContract } from "@x/harness/contracts";
import { drain } from "@x/harness/misbehaving";
import { describe, expect, it, onTestFinished } from "vitest";
import { readAll } from "../../test/serving";
import { openChannel, openSource } from "../index";
import { openLocation } from "../internal";
import { openPath } from "./open-path";

const files = scratch();

it("keeps the system's code for a missing file, and refuses a directory", async () => {
  await expect(openSource(files.path("missing"))).rejects.toMatchObject({ code: "ENOENT" });
  await expect(openSource(files.folder)).rejects.toMatchObject({ code: "EISDIR" });
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  let pipes = 0;
  function namedPipe() {
    const path = files.path(`pipe-${pipes++}`);
    tool("mkfifo", [path]);
    return path;
  }

  describeChannelContract("a named pipe whose writer comes later", async (bytes) => {
    const path = namedPipe();
    const channel = await openChannel(path);
    // The write fails if the test closes the channel early.
    const writer = await fs.promises.open(path, "w");
    const writing = writer
      .writeFile(bytes)
      .catch(() => {})
      .finally(() => writer.close());
    onTestFinished(() => writing);
    return channel;
  });

  it("waits for a named pipe's writer, until it is closed", async () => {
    const channel = await openChannel(namedPipe());
    await expect(channel.read(new Uint8Array(1), { signal: AbortSignal.timeout(30) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
    await channel.close();
  });

  it.each(["/proc/version", "/sys/devices/system/cpu/online"].filter(fs.existsSync))(
    "reads %s, whose size lies, and again",
    async (path) => {
      const expected = tool("cat", [path]);
      const input = await openLocation(path);
      await using first = input.channel;
      await using second = await input.reopen();
      expectBytes(await drain(first), expected);
      expectBytes(await drain(second), expected);
      await expect(openSource(path)).rejects.toThrow(/needs seeking/);
    },
  );

  describeWith(["perl"], "a file under a lease", () => {
    // 1024 is F_SETLEASE, which Node can't ask for. The holder lets go when its input ends.
    const HOLDER = `use Fcntl; $| = 1; $SIG{IO} = sub { print "asked" };
      open(my $file, "+<", $ARGV[0]) or die $!; fcntl($file, 1024, F_WRLCK) or die $!; print "held"; <STDIN>`;

    async function leased(name) {
      const path = files.save(name, "abc");
      const holder = spawn("perl", ["-e", HOLDER, path], { stdio: ["pipe", "pipe", "inherit"] });
      onTestFinished(() => void holder.kill());
      await once(holder.stdout, "data");
      return { path, holder, asked: once(holder.stdout, "data") };
    }

    it("is read when its holder lets go", async () => {
      const { path, holder, asked } = await leased("waited for");
      const [bytes] = await Promise.all([readAll(path), asked.then(() => holder.stdin.end())]);
      expectBytes(bytes, Buffer.from("abc"));
    });

    it("is not waited for after an abort", async () => {
      const { path, asked } = await leased("given up");
      const controller = new AbortController();
      asked.then(() => controller.abort(new Error("Stop")));
      await expect(openPath(path, controller)).rejects.toThrow("Stop");
    });
  });

  it("reads devices in order", async () => {
    expect(await readAll("/dev/null")).toHaveLength(0);
    await using zeros = await openChannel("/dev/zero");
    expect(await zeros.read(new Uint8Array(9))).toBe(9);
  });
});
