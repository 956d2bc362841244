import { expect, it } from "vitest";
import { objectUrl, parseS3Address } from "./address";

const hrefOf = (address, region = "eu-west-1", endpoint = undefined) =>
  objectUrl(parseS3Address(address), region, { endpoint }).href;

it("puts the bucket in the host only where a certificate covers it", () => {
  expect(hrefOf("s3://logs/a/b")).toBe("https://logs.s3.eu-west-1.amazonaws.com/a/b");
  expect(hrefOf("s3://my.logs/a")).toBe("https://s3.eu-west-1.amazonaws.com/my.logs/a");
  expect(hrefOf("s3://Old_Logs/a")).toBe("https://s3.eu-west-1.amazonaws.com/Old_Logs/a");
  expect(hrefOf("s3://logs/a", "cn-north-1")).toBe("https://logs.s3.cn-north-1.amazonaws.com.cn/a");
  expect(hrefOf("s3://logs/a", "any", new URL("http://store.test:9000/s3/"))).toBe(
    "http://store.test:9000/s3/logs/a",
  );
});

it("takes a string's key as it stands, and decodes a URL's", () => {
  expect(hrefOf("s3://logs/a b+%20?#é(1)")).toMatch(/\/a%20b%2B%2520%3F%23%C3%A9%281%29$/);
  expect(parseS3Address(new URL("s3://logs/a b+%3Fé 5%")).key).toBe("a b+?é 5%");
});

it.each(["s3://", "s3://logs", "s3://logs/", "s3://id:hunter2@logs/a", "s3://../a", "s3://a?b/c"])(
  "refuses %s",
  (address) => {
    expect(() => parseS3Address(address)).toThrow(TypeError);
    expect(() => parseS3Address(address)).not.toThrow("hunter2");
  },
);

it("says what is wrong with a URL whose escapes are not UTF-8", () => {
  expect(() => parseS3Address(new URL("s3://logs/100%effort"))).toThrow(/write %25/);
  expect(parseS3Address("s3://logs/100%effort").key).toBe("100%effort");
});
