// What `xio view` gives out, and to whom.
import { once } from "node:events";
import { request } from "node:http";
import { scratch } from "@x/harness";
import { afterAll, beforeAll, expect, it } from "vitest";
import { WebSocket } from "ws";
import { shellIn } from "./shell";
import { startViewer } from "./start-viewer";

const files = scratch();
const sh = shellIn(files.folder);
const OTHER = files.save("other.txt", "not the input\n");
let viewer: Awaited<ReturnType<typeof startViewer>>;
let url: URL;

beforeAll(async () => {
  viewer = await startViewer([files.save("input.txt", "the input\n")]);
  url = new URL(viewer.address);
});
afterAll(() => viewer?.[Symbol.dispose]());

async function answerTo(options) {
  const [answer] = await once(request(url, { agent: false, ...options }).end(), "response");
  return answer.resume();
}

const connect = (options, address = url.href) => new WebSocket(address.replace("http", "ws"), options);

it("serves its page on loopback, under a path that is new each time", async () => {
  using second = await startViewer([]);
  expect(url.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{24}\/$/);
  expect(new URL(second.address).pathname).not.toBe(url.pathname);
  for (const host of [url.host, "localhost:9"]) {
    expect(await answerTo({ headers: { host } })).toMatchObject({
      statusCode: 200,
      headers: { "referrer-policy": "no-referrer" },
    });
  }
});

it("refuses every other path, method, host name and origin", async () => {
  for (const path of ["/", `${url.pathname}other.txt`, `${url.pathname}../`, OTHER])
    expect((await answerTo({ path })).statusCode).toBe(404);
  expect((await answerTo({ method: "POST" })).statusCode).toBe(405);
  for (const host of ["other.example", `localhost.other.example:${url.port}`]) {
    expect((await answerTo({ headers: { host } })).statusCode).toBe(403);
    await expect(once(connect({ headers: { host } }), "open")).rejects.toThrow("403");
  }
  await expect(once(connect({ origin: "http://other.example" }), "open")).rejects.toThrow("403");
  await expect(once(connect({}, url.origin), "open")).rejects.toThrow("404");
});

it("gives its one input whatever a page asks for, and outlives a message that makes no sense", async () => {
  const [senseless, socket] = [connect(), connect()];
  await Promise.all([once(senseless, "open"), once(socket, "open")]);
  senseless.send("null");
  expect((await once(senseless, "close"))[0]).toBe(1007);
  const page = new Promise((resolve) =>
    socket.on("message", (data) => JSON.parse(data).page && resolve(JSON.parse(data).page)),
  );
  socket.send(JSON.stringify({ type: "open", location: OTHER, id: 1 }));
  expect(await page).toMatchObject({ entries: [{ content: "the input" }] });
  socket.close();
});

it.each([
  ["absent.gz", /^xio: absent.gz: no such file/],
  ["--include '*.csv' .", /^xio: \.: no file/],
  ["--index other.txt input.txt", /^xio: input.txt: .*index/],
  ["- < input.txt", /a pipe can be read only once/],
  ["<(cat input.txt)", /a pipe can be read only once/],
  ["--port 65536", /--port takes a number up to 65535/],
  ["--port PORT", /^xio: port \d+ can't be used: it is in use/],
])("xio view %s fails before it prints an address", (words, message) => {
  expect(sh(`xio view ${words.replace("PORT", url.port)}`)).toMatchObject({
    status: 2,
    out: "",
    err: expect.stringMatching(message),
  });
});
