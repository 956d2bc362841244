import { expect, it } from "vitest";
import { XioError } from "./error";
import { call, errorWithRemedy, option, remedy, respell } from "./remedy";

const advice = remedy`raise ${option("limit")}, give ${option("mode", "lax")}, or use ${call("scan")}`;
const asFlags = (name) => (name.call ? `run ${name.call}` : `--${name.option} ${name.value ?? "N"}`);

it("ends an error's message with its remedy, and keeps that as plain JSON", () => {
  const error = new XioError("ERR_LIMIT", "too long", { remedy: advice });
  expect(error.message).toBe('too long; raise the option limit, give { mode: "lax" }, or use scan()');
  expect(JSON.parse(JSON.stringify(error.remedy))).toEqual(advice);
  expect(error.remedy.filter((part) => typeof part !== "string")).toEqual([
    { option: "limit" },
    { option: "mode", value: "lax" },
    { call: "scan" },
  ]);
  expect("remedy" in new XioError("ERR_LIMIT", "too long")).toBe(false);
});

it("respells the remedy alone, even where the data quotes it or more words follow", () => {
  const short = remedy`use ${call("scan")}`;
  const error = errorWithRemedy(RangeError, 'the record "use scan()" is bad', short);
  error.message += " (in split 2)";
  expect(respell(error, asFlags)).toBe('the record "use scan()" is bad; use run scan (in split 2)');
  expect(respell(new Error("use scan()"), asFlags)).toBe("use scan()");
});

it("takes in other remedies, and empty ones", () =>
  expect(remedy`${[]}first ${remedy`try ${call("scan")}`}`).toEqual(["first ", "try ", { call: "scan" }]));
