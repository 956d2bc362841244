import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// Node parses the certificates that this variable names at every start, which can triple the time of a
// start, and the tests start Node many hundreds of times. Only the tests that run npm need them, and
// `usersEnvironment` in tooling/checks gives them back under their own name.
if (process.env.NODE_EXTRA_CA_CERTS) process.env.XIO_REGISTRY_CA_CERTS = process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  test: {
    projects: ["{packages,tooling}/*/vitest.config.ts", "examples/vitest.config.ts"],
    // One more than there are cores, because many files spend their time waiting for a server or a browser.
    maxWorkers: availableParallelism() + 1,
  },
});
