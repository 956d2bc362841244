import { fileURLToPath } from "node:url";
import { compress } from "@x/codec";
import { describeWith, expectBytes, Seeded } from "@x/harness";
import { type Browser, launchChromium } from "@x/harness/chromium";
import { serveBytes } from "@x/harness/http-server";
import * as esbuild from "esbuild";
import { afterAll, beforeAll, expect, it } from "vitest";

const data = Buffer.alloc(5e6, new Seeded().text(500));

// It is the page's own code, because a script that the test injects is exempt from parts of the CSP.
const PROGRAM = `import { compress } from "@x/codec";
  let threads = 0;
  globalThis.Worker = class extends Worker { constructor(url) { super(url); threads++; } };
  globalThis.outcome = fetch("/data")
    .then(async (answer) => compress(new Uint8Array(await answer.arrayBuffer()), { format: "zstd", threads: 2 }))
    .then((packed) => ({ packed: [...packed], threads }), ({ code }) => ({ code }));`;

describeWith(["chromium"], "writing zstd in Chromium", () => {
  let program: string;
  let browser: Browser;

  beforeAll(async () => {
    const { outputFiles } = await esbuild.build({
      stdin: { contents: PROGRAM, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
      logLevel: "error",
    });
    program = outputFiles[0].text;
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function outcomeUnder(policy) {
    const html = { "content-type": "text/html", "content-security-policy": policy };
    const answers = {
      "/": { status: 200, body: '<script type="module" src="/program.js"></script>', headers: html },
      "/program.js": { status: 200, body: program, headers: { "content-type": "text/javascript" } },
    };
    const site = await serveBytes(data, ({ url }) => answers[url] ?? {});
    const page = await browser.newPage();
    try {
      await page.goto(site.origin);
      return await page.evaluate("outcome");
    } finally {
      await Promise.all([page.close(), site.close()]);
    }
  }

  it("gives the same bytes as Node, on workers", async () => {
    const { packed, threads } = await outcomeUnder("script-src 'self' 'wasm-unsafe-eval'; worker-src blob:");
    expectBytes(Uint8Array.from(packed), await compress(data, { format: "zstd", threads: 1 }));
    expect(threads).toBe(2);
  });

  it("is refused where WebAssembly is forbidden", async () => {
    expect(await outcomeUnder("script-src 'self'")).toEqual({ code: "ERR_UNSUPPORTED" });
  });
});
