import { mkdirSync } from "node:fs";
import { describeWith, Seeded, scratch, tool } from "@x/harness";
import { s3Error, serveBucket } from "@x/harness/bucket";
import { type Browser, launchChromium, type Page } from "@x/harness/chromium";
import { serveBytes } from "@x/harness/http-server";
import { packers } from "@x/harness/packers";
import { afterAll, beforeAll, expect, it } from "vitest";
import { shellIn } from "./shell";
import { startViewer } from "./start-viewer";

const COUNT = 60_000;
const random = new Seeded();
const LINES = Array.from(
  { length: COUNT },
  (_, i) => `${i + 1} ${Buffer.from(random.bytes(45)).toString("base64")}`,
);
const TEXT = Buffer.from(`${LINES.join("\n")}\n`);
const CORS = { "access-control-allow-origin": "*", "access-control-expose-headers": "*" };

describeWith(["chromium", "bgzip", "zstd", "xz", "zip"], "the viewer", () => {
  const folder = scratch();
  const faults: Error[] = [];
  let server: Awaited<ReturnType<typeof startViewer>>;
  let browser: Browser;
  let page: Page;

  const idle = () => page.locator("#activity").waitFor({ state: "hidden" });
  const texts = (selector) => page.locator(selector).allTextContents();
  const text = (selector) => page.locator(selector).innerText();
  const shown = () => texts("#records .text");
  const pageFrom = (index) => LINES.slice(index, index + 100);
  const press = (name) => page.getByRole("button", { name, exact: true }).click().then(idle);
  const pick = (bytes, name = "data") => page.setInputFiles("#picker", folder.save(name, bytes)).then(idle);
  const openAddress = (address) =>
    page
      .getByLabel("Address")
      .fill(address)
      .then(() => press("Open"));
  const search = (pattern) =>
    page
      .getByLabel("Text to search for")
      .fill(pattern)
      .then(() => press("Search"));
  const slide = (percent) => page.getByLabel("Position in the file").fill(String(percent));
  const sh = shellIn(folder.folder);
  const table = () =>
    page
      .locator("#records tr")
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  const pickFile = (name) => page.locator("#files button", { hasText: name }).click().then(idle);
  async function view(args, variables) {
    const viewer = await startViewer(args, { cwd: folder.folder, variables });
    await page.goto(viewer.address).then(idle);
    return viewer;
  }

  beforeAll(async () => {
    [server, browser] = await Promise.all([startViewer([]), launchChromium()]);
    page = await browser.newPage();
    page.on("pageerror", (error) => faults.push(error));
    await page.goto(server.address);
  });
  afterAll(async () => {
    server?.[Symbol.dispose]();
    await browser?.close();
    expect(faults).toEqual([]);
  });

  it("shows a file's format, size and numbered pages, and sends no request for it", async () => {
    const requests: string[] = [];
    page.on("request", (request) => requests.push(request.url()));
    await pick(TEXT);
    expect(await texts("#facts li")).toEqual(["plain", "4.0 MB", "utf-8"]);
    expect(await shown()).toEqual(pageFrom(0));
    await press("Next");
    expect(await shown()).toEqual(pageFrom(100));
    expect(await text("#caption")).toBe("Lines 101 to 200");
    await press("Previous");
    expect(await shown()).toEqual(pageFrom(0));
    expect(requests.filter((url) => !url.startsWith("blob:"))).toEqual([]);
  });

  it.each([
    ["plain", true],
    ["bgzf", true],
    ["gzip", false],
    ["zstd", false],
  ])("jumps in %s, pages both ways from there, and back from the tail", async (format, isFast) => {
    await pick(packers[format](TEXT));
    expect(await page.getByText("must decode it from the start").isVisible()).toBe(!isFast);
    await slide(60).then(idle);
    const first = LINES.indexOf((await shown())[0]);
    expect(Math.abs(first / COUNT - 0.6)).toBeLessThan(0.1);
    expect((await texts("#records .label"))[0]).toBe(isFast ? "+1" : (first + 1).toLocaleString("en"));
    for (const [button, index] of [
      ["Previous", first - 100],
      ["Next", first],
      ["Next", first + 100],
      ["Tail", COUNT - 100],
      ["Previous", COUNT - 200],
      ["Next", COUNT - 100],
    ]) {
      await press(button);
      expect(await shown()).toEqual(pageFrom(index));
      if (isFast && index === first - 100)
        expect(await text("#caption")).toMatch(/^Lines −100 to −1 from the jump/);
    }
    expect(await page.getByRole("button", { name: "Next" }).isDisabled()).toBe(true);
  });

  it("jumps in a file that turns out to be one block", async () => {
    await pick(tool("xz", ["-0", "-T1"], TEXT));
    await slide(50).then(idle);
    expect(Math.abs(LINES.indexOf((await shown())[0]) / COUNT - 0.5)).toBeLessThan(0.1);
  });

  it("searches in rounds, and goes to a match", async () => {
    await pick(TEXT);
    await search("^[0-9]*00 ");
    expect(await text("#summary")).toBe("No matching lines");
    await page.getByLabel("Regex").check();
    await press("Search");
    expect(await text("#summary")).toBe("200 matching lines so far");
    await press("Find more");
    expect((await texts("#hits .text"))[0]).toBe(LINES[20_099]);
    await press("Go to line 20,200");
    expect(await text("#records .found .text")).toBe(LINES[20_199]);
    await search("(");
    expect(await text("#error")).toMatch(/turn off Regex/);
    await page.getByLabel("Regex").uncheck();
  });

  it("shows progress in gigabytes of text, cancels, and carries on", async () => {
    const member = packers.gzip(Buffer.from("the same line over and over\n".repeat(300_000)));
    await pick(Buffer.concat(Array(1000).fill(member)));
    await slide(90);
    await page.locator("#progress[value]").waitFor();
    expect(await text("#doing")).toBe("Decoding from the start");
    await press("Cancel");
    await page.getByLabel("Text to search for").fill("absent");
    await page.keyboard.press("Enter");
    await page.locator("#progress[value]").waitFor();
    await page.keyboard.press("Escape");
    expect(await text("#summary")).toBe("Stopped. No matching lines so far");
    await press("Next");
    expect(await text("#caption")).toBe("Lines 101 to 200");
  });

  it("shows markup as text, and cuts a very long line but searches all of it", async () => {
    const markup = "<b>bold</b> &amp;";
    await pick(Buffer.from(`${markup}\n${"é".repeat(2e6)}needle\nlast\0`), "&lt;.txt");
    expect(await shown()).toEqual([markup, "é".repeat(2000), "last␀"]);
    expect(await texts("#records .cut")).toEqual(["Cut after 2,000 characters"]);
    expect(await text("#name")).toBe("&lt;.txt");
    await search("needle");
    expect(await texts("#hits .label")).toEqual(["2"]);
  });

  it("takes a dropped file, and suggests another encoding", async () => {
    await page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.of(0x63, 0x61, 0x66, 0xe9)], "menu.txt"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    });
    await page.getByText("Try another encoding").waitFor();
    await page.selectOption("#encoding", "windows-1252").then(idle);
    expect(await shown()).toEqual(["café"]);
  });

  it("offers the encodings for UTF-16 without a byte-order mark", async () => {
    await pick(Buffer.from("one\ntwo\n", "utf16le"));
    expect(await text("#error")).toMatch(/choose UTF-16LE/);
    await page.selectOption("#encoding", "utf-16le").then(idle);
    expect(await shown()).toEqual(["one", "two"]);
  });

  it("gives the lines before a cut, and says what to do", async () => {
    await pick(packers.gzip(TEXT).subarray(0, 3000));
    expect(await text("#error")).toMatch(/^The file is cut off/);
    expect((await shown()).slice(0, 20)).toEqual(LINES.slice(0, 20));
    await pick(Buffer.alloc(0));
    expect([await text("#error"), await text("#caption")]).toEqual(["", "The file has no lines"]);
  });

  it("reads an address, from the keyboard", async () => {
    await using data = await serveBytes(packers.xz(TEXT), () => ({ headers: CORS }));
    await openAddress(`${data.url}?signature=1`);
    expect(await text("#name")).toBe("data");
    for (const [key, index] of Object.entries({ n: 100, G: COUNT - 100, p: COUNT - 200, g: 0 })) {
      await page.keyboard.press(key).then(idle);
      expect(await shown()).toEqual(pageFrom(index));
    }
  });

  it("pages through a server that ignores Range, without the slider", async () => {
    await using data = await serveBytes(TEXT, () => ({ headers: CORS, ignoreRange: true }));
    await openAddress(data.url);
    await press("Next");
    expect(await shown()).toEqual(pageFrom(100));
    expect(await page.locator("#slider").isDisabled()).toBe(true);
    await press("Tail");
    expect(await shown()).toEqual(pageFrom(COUNT - 100));
  });

  it("shows CSV as a table, searches whole rows, and changes the view", async () => {
    await pick(Buffer.from('id;<i>city</i>\r\n1;"Oslo\r\n""Nord"""\r\n2;<img src=x>\r\n3\r\n'), "cities.csv");
    expect(await table()).toEqual([
      ["", "id", "<i>city</i>"],
      ["1", "1", 'Oslo\n"Nord"'],
      ["2", "2", "<img src=x>"],
      ["3", "3", "1 of 2 fields"],
    ]);
    await search("nord");
    expect(await texts("#hits .text")).toEqual(['1;"Oslo\n""Nord"""']);
    await press("Go to row 1");
    expect(await texts("#records .found td")).toEqual(["1", 'Oslo\n"Nord"']);
    await page.getByLabel("Header row").uncheck().then(idle);
    expect((await table()).slice(0, 2)).toEqual([
      ["", "column1", "column2"],
      ["1", "id", "<i>city</i>"],
    ]);
    await page.getByLabel("Show as").selectOption("json").then(idle);
    expect(await text("#error")).toMatch(/does not fit this view/);
    await page.getByLabel("Show as").selectOption("lines").then(idle);
    expect([await text("#error"), await text("#caption")]).toEqual(["", "Lines 1 to 5"]);
  });

  it("shows a log as lines, although its times hold a comma", async () => {
    await pick(Buffer.from("2026-02-01 10:00:00,123 started\n2026-02-01 10:00:01,456 stopped\n"));
    expect(await text("#caption")).toBe("Lines 1 to 2");
  });

  it("shows JSON by value with its numbers as they are stored, from the path that it finds or is given", async () => {
    const long = `"${"x".repeat(100_000)}needle"`;
    await pick(Buffer.from(`{"a": [7], "b": [\n{"id":\n12345678901234567890},\n"<b>", ${long}]}`));
    expect(await page.getByLabel("Path").inputValue()).toBe(".b[]");
    expect(await texts("#records summary")).toEqual([
      '{"id": 12345678901234567890}',
      '"<b>"',
      long.slice(0, 20_000),
    ]);
    expect(await texts("#records .cut")).toEqual(["Cut after 20,000 characters"]);
    await page.locator("#records summary").first().click();
    expect(await text("#records pre")).toBe('{\n  "id": 12345678901234567890\n}');
    await search("needle");
    expect([await text("#summary"), await texts("#hits .label")]).toEqual(["1 matching value", ["3"]]);
    await page.getByLabel("Path").fill(".a[]");
    await page.keyboard.press("Enter").then(idle);
    expect(await texts("#records summary")).toEqual(["7"]);
  });

  it("lists several chosen files, with the members of an archive among them", async () => {
    sh("echo zipped > inner.txt && zip -q some.zip inner.txt && echo loose > loose.txt");
    await page
      .setInputFiles(
        "#picker",
        ["some.zip", "loose.txt"].map((name) => `${folder.folder}/${name}`),
      )
      .then(idle);
    expect(await texts("#files .path")).toEqual(["some.zip/inner.txt", "loose.txt"]);
    await pickFile("inner.txt");
    expect(await shown()).toEqual(["zipped"]);
  });

  it("fits a narrow window", async () => {
    await page.setViewportSize({ width: 340, height: 640 });
    const overflows = (element) => element.scrollWidth > element.clientWidth;
    for (const tag of ["html", "main"]) expect(await page.locator(tag).evaluate(overflows)).toBe(false);
  });

  it("says what to do about an address that fails", async () => {
    await using data = await serveBytes(TEXT, ({ url }) => url === "/gone" && { status: 404, headers: CORS });
    await openAddress(`${data.origin}/gone`);
    expect(await text("#error")).toMatch(/^There is no such file/);
    await openAddress(data.url);
    expect(await text("#error")).toMatch(/CORS.*drop it here/);
    await openAddress("logs/today.gz");
    expect(await text("#error")).toMatch(/use Choose file/);
  });

  it("jumps by the index beside the command's file, and numbers lines after a header as grep does", async () => {
    folder.save("indexed.gz", packers.gzip(TEXT));
    sh("xio index indexed.gz");
    await page.setViewportSize({ width: 1000, height: 700 });
    using viewer = await view(["--header-lines", "2", "indexed.gz", "indexed.gz.xioi"]);
    expect(await texts("#facts li")).toContain("indexed");
    await slide(50).then(idle);
    expect([await text("#caption"), await shown()]).toEqual(["Lines 30,002 to 30,101", pageFrom(30_001)]);
    await press("Tail");
    expect([await text("#caption"), await shown()]).toEqual([
      "Lines 59,901 to 60,000",
      pageFrom(COUNT - 100),
    ]);
    await search(LINES[776]);
    await press("Go to line 777");
    expect(await text("#records .found .text")).toBe(LINES[776]);

    viewer[Symbol.dispose]();
    await page.getByText("connection to xio view is lost").waitFor();
    await pick(Buffer.from("still here"));
    expect(await shown()).toEqual(["still here"]);
  });

  it("picks from a folder and its archives, and moves freely in a member of a compressed tar", async () => {
    for (const name of ["set", "members"]) mkdirSync(`${folder.folder}/${name}`);
    folder.save("members/<b>.csv", "a,b\n1,2\n");
    folder.save("members/long.txt", TEXT);
    sh(`cd members; tar cf - * | gzip -1 > ../set/all.tgz; tar cf ../set/plain.tar '<b>.csv'; cd ../set
        echo first > twice; tar rf plain.tar twice; echo second > twice; tar rf plain.tar twice; rm twice
        echo left out > a.part; head -c 600 all.tgz > cut.tgz; seq 600 | split -l 1 -a 3 -d - n`);
    using _ = await view(["--exclude", "*.part", "set"]);
    expect(await text("#listed")).toBe("500 files so far");
    expect(await text("#warnings")).toMatch(/^set\/cut.tgz: The file is cut off/);
    await pickFile("all.tgz/<b>.csv");
    expect([await text("#name"), (await table())[1]]).toEqual(["set/all.tgz/<b>.csv", ["1", "1", "2"]]);
    await pickFile("all.tgz/long.txt");
    await press("Tail");
    await press("Previous");
    expect(await shown()).toEqual(pageFrom(COUNT - 200));
    await search(LINES[41]);
    expect(await texts("#hits .label")).toEqual(["42"]);
    await press("List more");
    await pickFile("n599");
    expect(await shown()).toEqual(["600"]);
    await page.getByLabel("Part of a file's name").fill("TWICE").then(idle);
    await page.locator("#files button").nth(1).click().then(idle);
    expect(await shown()).toEqual(["second"]);
  });

  it("reads a server with the command's header, which the page never sees", async () => {
    const refuse = ({ headers }) => headers.authorization !== "Bearer hunter2" && { status: 401 };
    await using data = await serveBytes(packers.bgzf(TEXT), refuse);
    const frames: string[] = [];
    page.once("websocket", (socket) =>
      socket.on("framereceived", ({ payload }) => frames.push(String(payload))),
    );
    using _ = await view(["--header", "Authorization: Bearer hunter2", `${data.url}?key=hunter2`]);
    await press("Tail");
    expect([await text("#name"), await shown()]).toEqual([data.url, pageFrom(COUNT - 100)]);
    data.script = () => ({ status: 403 });
    await page.reload().then(idle);
    expect(await text("#error")).toMatch(/403/);
    expect(frames.join()).toMatch(/"shown"/);
    expect(frames.join() + (await page.content())).not.toMatch(/hunter2/);
  });

  it("reads an S3 prefix with the command's keys", async () => {
    const tamper = ({ headers }) =>
      !headers.authorization?.includes("Credential=mine/") && s3Error(403, "AccessDenied");
    const objects = {
      "logs/a.gz": packers.gzip(Buffer.from("one")),
      "logs/b": Buffer.from("two"),
      other: TEXT,
    };
    await using bucket = await serveBucket(objects, { tamper });
    const keys = { AWS_ACCESS_KEY_ID: "mine", AWS_SECRET_ACCESS_KEY: "secret" };
    using _ = await view(["--endpoint-url", bucket.endpoint, `${bucket.url}/logs/`], keys);
    expect(await texts("#files .path")).toEqual(["a.gz", "b"]);
    await pickFile("a.gz");
    expect(await shown()).toEqual(["one"]);
  });
});
