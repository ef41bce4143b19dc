// Runs one command of the CLI on a scenario and on a fault tree, and saves the bytecode of all that it compiled.
const { writeFileSync } = require("node:fs");

const flags = process.argv[2] === "run" ? ["--replicas", "1000"] : [];
process.argv.splice(3, Infinity, "scenarios/tmr.yaml", ...flags);
const { bytecode, script, start } = require("../dist/cli/main.js");
process.once("beforeExit", () => {
  process.argv.splice(3, Infinity, "scripts/warm-up.xml", "--at", "1", "--json", ...flags);
  start();
});
process.on("exit", () => writeFileSync(bytecode, script.createCachedData()));
