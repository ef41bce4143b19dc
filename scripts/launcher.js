#!/usr/bin/env node
// Starts the bundled CLI from the bytecode saved by the build. Compiling it anew takes longer than a small job does.
// V8 ignores bytecode from another version of itself.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

const bundle = new URL("bundle.js", import.meta.url);
export const bytecode = new URL("bundle.bytecode", import.meta.url);
export const script = new Script(readFileSync(bundle, "utf8"), {
  filename: bundle.href,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
export const start = () => script.runInThisContext()(createRequire(bundle), bundle.href);
start();
