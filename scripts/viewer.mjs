// `npm run viewer [-- PORT]`: the same as `npm start -- view`, with the port as its only argument.
process.argv.splice(2, 0, "view", ...(process.argv.length > 2 ? ["--port"] : []));
await import("./start.mjs");
