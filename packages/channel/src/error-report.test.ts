import { expect, it } from "vitest";
import { describeError, reviveError } from "./error-report";
import { HttpError, XioError } from "./index";

const carried = (thrown: unknown, suffix?: string) =>
  reviveError(JSON.parse(JSON.stringify(describeError(thrown))), suffix);

it.each([new XioError("ERR_CORRUPT", "bad"), new HttpError(503, "busy"), new RangeError("far")])(
  "carries the class, fields and stack of %s",
  (error) => {
    const copy = carried(error);
    expect(Object.getPrototypeOf(copy)).toBe(Object.getPrototypeOf(error));
    expect(copy).toEqual(error);
    expect(copy.stack).toBe(error.stack);
  },
);

it("carries a remedy of nested data, and no other object", () => {
  const remedy = { choices: [{ option: "maxRecordSize", value: 2 ** 30 }, null] };
  const copy = carried(Object.assign(new Error("long"), { remedy, request: { key: "secret" } }));
  expect(copy).toHaveProperty("remedy", remedy);
  expect(copy).not.toHaveProperty("request");
});

it("leaves out a remedy that is not JSON", () => {
  const copy = carried(Object.assign(new Error("odd"), { code: "E", remedy: { size: 1n } }));
  expect(copy).toHaveProperty("code", "E");
  expect(copy).not.toHaveProperty("remedy");
});

it("carries causes, and ends a circle of them", () => {
  const error = new Error("again");
  error.cause = error;
  expect(carried(error)).toMatchObject({ cause: { cause: { message: "again" } } });
});

it("words what is not an error", () => {
  expect([null, "text", { a: 1 }].map((thrown) => carried(thrown).message)).toEqual([
    "null",
    "text",
    '{"a":1}',
  ]);
});

it("adds a suffix to the message, in the stack too", () => {
  expect(carried(new Error("failed"), " here")).toMatchObject({
    message: "failed here",
    stack: expect.stringContaining("Error: failed here\n"),
  });
});
