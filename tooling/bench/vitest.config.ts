export { default } from "../build/src/vitest.ts";
