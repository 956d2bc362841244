// The pool takes a job that codec knows nothing of, beside its own.
import { fileURLToPath } from "node:url";
import { describeWith, Seeded, scratch, tool } from "@x/harness";
import { type Browser, launchChromium } from "@x/harness/chromium";
import { serveBytes } from "@x/harness/http-server";
import { packers } from "@x/harness/packers";
import * as esbuild from "esbuild";
import { afterAll, beforeAll, expect, it } from "vitest";
import { jobScript } from "../../build/src/workers";

const here = fileURLToPath(new URL(".", import.meta.url));
const temporary = scratch();
const data = new Seeded().bytes(4_000_000, 16);

const ENTRIES = {
  node: `import { readFileSync } from "node:fs";
    let threads = 0;
    process.on("worker", () => threads++);
    console.log(JSON.stringify(await main(readFileSync(0), () => threads)));`,
  // It is the page's own code, because a script that the test injects is exempt from parts of the CSP.
  browser: `let threads = 0;
    globalThis.Worker = class extends Worker { constructor(url) { super(url); threads++; } };
    globalThis.outcome = fetch("/stored").then(async (answer) =>
      main(new Uint8Array(await answer.arrayBuffer()), () => threads));`,
};

function expected({ isOnThread }) {
  const success = { text: "HELLO", answer: 42, isOnThread };
  const badData = {
    text: "HELLO",
    isXioError: true,
    code: "ERR_LIMIT",
    remedy: { options: [{ volume: 1 }] },
  };
  return {
    outcomes: [success, badData, { isRangeError: true, message: "a bug" }, success],
    lengths: Array(4).fill(data.length),
    decodingThreads: expect.toSatisfy((count) => count > 0 || !isOnThread),
    furtherThreads: 0,
  };
}

describeWith(["chromium", "bgzip"], "a job from another package", () => {
  const programs = { node: "", browser: "" };
  let script: string;
  let stored: Buffer;
  let browser: Browser;

  beforeAll(async () => {
    stored = packers.bgzf(data);
    script = await jobScript([`${here}pool/shout.job.js`]);
    for (const platform of ["node", "browser"] as const) {
      const { outputFiles } = await esbuild.build({
        stdin: { contents: `import { main } from "./pool/program";${ENTRIES[platform]}`, resolveDir: here },
        define: { JOB_SCRIPT: JSON.stringify(script) },
        platform,
        bundle: true,
        minify: true,
        format: "esm",
        write: false,
        logLevel: "error",
      });
      programs[platform] = outputFiles[0].text;
    }
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  it("brings no decoder into its script", () => {
    expect(script).not.toMatch(/bzip2|zstd|gzip/);
  });

  it("runs on the threads that decode, in Node", () => {
    const printed = tool(process.execPath, [temporary.save("program.mjs", programs.node)], stored);
    expect(JSON.parse(String(printed))).toEqual(expected({ isOnThread: true }));
  });

  it.each([
    ["on the threads that decode", "script-src 'self' 'wasm-unsafe-eval'; worker-src blob:", true],
    ["on the calling thread", "worker-src 'none'", false],
    ["on the calling thread", "require-trusted-types-for 'script'", false],
  ])("runs %s, in Chromium under %s", async (_, policy, isOnThread) => {
    const html = { "content-type": "text/html", "content-security-policy": policy };
    const answers = {
      "/": { status: 200, body: '<script type="module" src="/program.js"></script>', headers: html },
      "/program.js": { status: 200, body: programs.browser, headers: { "content-type": "text/javascript" } },
    };
    const site = await serveBytes(stored, ({ url }) => answers[url] ?? {});
    const page = await browser.newPage();
    try {
      await page.goto(site.origin);
      expect(await page.evaluate("outcome")).toEqual(expected({ isOnThread }));
      expect(await page.evaluate("crossOriginIsolated")).toBe(false);
    } finally {
      await Promise.all([page.close(), site.close()]);
    }
  });
});
