// Writes src/viewer/page.generated.ts: the whole viewer as one HTML text, whose policy lets no other script run.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const source = (name) => fileURLToPath(new URL(`src/viewer/${name}`, import.meta.url));
const hashOf = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

async function bundle(entry, define) {
  const options = { entryPoints: [source(entry)], bundle: true, minify: true, define };
  return (await build({ ...options, write: false, logLevel: "error" })).outputFiles[0].text;
}

const [worker, style] = await Promise.all([bundle("worker.ts"), bundle("page/style.css")]);
const script = await bundle("page/main.ts", { WORKER_SCRIPT: JSON.stringify(worker) });
const policy = [
  "default-src 'none'",
  `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
  `style-src ${hashOf(style)}`,
  "worker-src blob:",
  "connect-src 'self' http: https:",
  "form-action 'none'",
].join("; ");
const head = `<meta http-equiv="Content-Security-Policy" content="${policy}"><style>${style}</style>`;
const page = readFileSync(source("page/index.html"), "utf8")
  .replace("<!-- head -->", () => head)
  .replace("<!-- script -->", () => `<script type="module">${script}</script>`);
writeFileSync(source("page.generated.ts"), `export default ${JSON.stringify(page)} as string;\n`);
