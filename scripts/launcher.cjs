#!/usr/bin/env node
// Starts the bundled CLI from the bytecode saved by the build. Compiling it anew takes longer than a small job does,
// and so does Node's loader of ES modules. V8 ignores bytecode from another version of itself.
const { existsSync, readFileSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const command = process.argv[2] === "solve" ? "solve" : "run";
const bundle = `${__dirname}/bundle.js`;
const bytecode = `${__dirname}/${command}.bytecode`;
// The build has made the bundle ASCII.
const script = new Script(readFileSync(bundle, "latin1"), {
  filename: bundle,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
const start = () => script.runInThisContext()(require, pathToFileURL(bundle).href);
module.exports = { bytecode, script, start };
start();

// Most of solve's code runs once, and on Node 20 a sixth of its CPU time would go into optimising that code and into
// collecting garbage on other threads. Later versions of V8 name these flags differently.
if (require.main === module && command === "solve" && process.versions.v8.startsWith("11.3.")) {
  const flags = ["--interrupt-budget=1000000", "--no-parallel-scavenge", "--no-incremental-marking"];
  // A fault tree keeps its diagram off the heap, so a growing nursery would only cost fresh pages.
  if (process.argv.some((word) => /\.xml$/i.test(word))) flags.push("--semi-space-growth-factor=1");
  require("node:v8").setFlagsFromString(flags.join(" "));
}
