// Runs the CLI on a scenario and on a fault tree, and saves the bytecode of all that it compiled.
import { once } from "node:events";
import { writeFileSync } from "node:fs";

process.argv.splice(2, Infinity, "run", "scenarios/tmr.yaml", "--replicas", "1000");
const { bytecode, script, start } = await import("../dist/cli/main.js");
await once(process, "beforeExit");
process.argv.splice(2, Infinity, "solve", "scripts/warm-up.xml", "--at", "1", "--json");
start();
process.on("exit", () => writeFileSync(bytecode, script.createCachedData()));
