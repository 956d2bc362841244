// What only a whole process shows. These run the built package.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { describeWith, scratch } from "@x/harness";
import { describe, expect, it } from "vitest";
import { serve, serveRaw } from "./serving";

const files = scratch();
const BUILT = new URL("../dist/index.js", import.meta.url);

/** The command line of a module that has the package as `io`. */
const program = (name, body) =>
  `"${process.execPath}" --expose-gc ${files.save(`${name}.mjs`, `import * as io from "${BUILT}";\n${body}`)}`;

/** What a command line prints. Its standard input is a socket, which stays open unless there is `input`. */
async function run(line, input) {
  const child = spawn("bash", ["-c", `exec 2>&1; ${line}`]);
  if (input !== undefined) child.stdin.end(input);
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  child.stdin.destroy();
  expect(status, output).toBe(0);
  return output.trim();
}

const COUNT = program(
  "count",
  `let total = 0;
  for (const path of process.argv.slice(2)) {
    for await (const chunk of io.channelChunks(await io.openChannel(path))) total += chunk.length;
  }
  console.log(String(total));`,
);

const INTERRUPT = program(
  "interrupt",
  `const channel = await io.openChannel("-");
  setTimeout(() => channel.close(), 50);
  console.log(await channel.read(new Uint8Array(9)).catch((error) => error.code));`,
);

describe.runIf(process.platform === "linux")("standard input", () => {
  const million = files.save("million", new Uint8Array(1e6));
  const nonBlocking = program("non-blocking", `process.stdin; await import("./count.mjs");`);

  it.each([
    ["a pipe", `cat ${million} | ${COUNT} -`, 1e6],
    ["a pipe, twice", `cat ${million} | ${COUNT} - -`, 1e6],
    ["a slow non-blocking pipe", `{ echo a; sleep 0.5; echo b; } | ${nonBlocking} -`, 4],
    ["a file", `${COUNT} - < ${million}`, 1e6],
    ["the rest of a file", `{ head -c 10 > /dev/null; ${COUNT} -; } < ${million}`, 1e6 - 10],
    ["a device", `${COUNT} - < /dev/null`, 0],
    ["a process substitution", `${COUNT} <(cat ${million})`, 1e6],
    ["a process substitution that has ended", `exec 7< <(echo a); wait $!; ${COUNT} /dev/fd/7`, 2],
  ])("reads %s", async (_, line, total) => {
    expect(await run(line)).toBe(String(total));
  });

  it.each(["-", "/dev/stdin"])("reads a socket as %s", async (name) => {
    expect(await run(`${COUNT} ${name}`, "abc")).toBe("3");
  });

  it("lets the process end when it is closed during a read", async () => {
    expect(await run(INTERRUPT)).toBe("ERR_CLOSED");
  });

  describeWith(["script"], "on a terminal", () => {
    const onTerminal = (line) => `script -qec '${line}' /dev/null`;

    it("reads up to the end-of-file key", async () => {
      expect(await run(onTerminal(`${COUNT} -`), "abc\n\x04")).toMatch(/\b4$/);
    });

    it("lets the process end when it is closed during a read", async () => {
      expect(await run(onTerminal(INTERRUPT))).toBe("ERR_CLOSED");
    });
  });
});

describe("a resource that is collected without close()", () => {
  const path = files.save("data", "abc");
  const leak = program(
    "leak",
    `async function forgetful() { await io.openSource("${path}"); }
    await forgetful();
    await forgetful();
    await (await io.openSource("${path}")).close();
    const { readAt, close } = await io.openSource("${path}");
    for (let i = 0; i < 5; i++) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
    await close();`,
  );
  const warnings = (output) => output.split(`${path} was garbage-collected`).length - 1;

  it("warns once, and names the debug switch", async () => {
    const output = await run(`XIO_DEBUG= ${leak}`);
    expect([warnings(output), output.includes("XIO_DEBUG=leaks")]).toEqual([1, true]);
  });

  it("says where each was opened, with the switch", async () => {
    const output = await run(`XIO_DEBUG=leaks ${leak}`);
    expect([warnings(output), output.match(/forgetful/g).length]).toEqual([2, 2]);
  });
});

it("loads nothing of HTTP, crypto or sockets for a local file", async () => {
  const body = `await (await io.openSource(new URL(import.meta.url))).close();
    console.log(process.moduleLoadList.filter((name) => /NativeModule (crypto|http|net|zlib)$|undici/.test(name)).join());`;
  expect(await run(program("local", body))).toBe("");
});

it("lets the process end after a download that was left half way, and prints no warning", async () => {
  const server = await serve(({ index }) => index > 30 && { stallAfter: 99 });
  const body = `const source = await io.openSource("${server.url}", { timeout: Infinity });
    const { signal } = new AbortController();
    await Promise.all(Array.from({ length: 30 }, () => source.readAt(new Uint8Array(9), 1e5, { signal })));
    const channel = source.channel(1e5, 2e5);
    await channel.read(new Uint8Array(9));
    await channel.close();
    await source.close();`;
  expect(await run(program("remote", body))).toBe("");
});

it.each([
  ["a length", "Content-Length: 66536\r\n"],
  ["no length", ""],
])("reads an answer with %s whose last 64 KiB come with the close, while it is busy", async (_, length) => {
  const sockets = [];
  const url = await serveRaw((socket, index) => {
    sockets.push(socket);
    if (index === 0) return socket.write(`HTTP/1.0 200 OK\r\n${length}\r\n${"a".repeat(1000)}`);
    sockets[0].end("b".repeat(65536), () => socket.end("HTTP/1.0 204 Sent\r\n\r\n"));
  });
  // The program blocks on a second request, whose answer tells that the rest of the first is out.
  const body = `import { execFileSync } from "node:child_process";
    const channel = await io.openChannel("${url}");
    execFileSync(process.execPath, ["-e", 'http.get("${url}", (answer) => answer.resume())']);
    for (let turn = 0; turn < 9; turn++) await new Promise(setImmediate);
    let total = 0;
    for await (const chunk of io.channelChunks(channel)) total += chunk.length;
    console.log(String(total));`;
  expect(await run(program("busy", body))).toBe("66536");
});
