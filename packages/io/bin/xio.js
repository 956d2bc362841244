#!/usr/bin/env node
require("@x/cli")
  .runCommand(process.argv.slice(2))
  .then(() => {
    // Ending now spares the wait for idle threads. After an error, standard error may still be draining.
    if (process.exitCode !== 2) process.exit();
  });
