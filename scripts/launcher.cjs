#!/usr/bin/env node
// Starts the bundled CLI from the bytecode saved by the build. Compiling it anew takes longer than a small job does,
// and so does Node's loader of ES modules. V8 ignores bytecode from another version of itself.
const { existsSync, readFileSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const bundle = `${__dirname}/bundle.js`;
const bytecode = `${__dirname}/${process.argv[2] === "solve" ? "solve" : "run"}.bytecode`;
// The build has made the bundle ASCII.
const script = new Script(readFileSync(bundle, "latin1"), {
  filename: bundle,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
const start = () => script.runInThisContext()(require, pathToFileURL(bundle).href);
module.exports = { bytecode, script, start };
start();
