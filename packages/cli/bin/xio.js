#!/usr/bin/env node
// CommonJS, because it starts sooner than a graph of ES modules does.
require("../dist/command/index.cjs")
  .runCommand(process.argv.slice(2))
  .then(() => {
    // Ending now spares the wait for idle threads. After an error, standard error may still be draining.
    if (process.exitCode !== 2) process.exit();
  });
