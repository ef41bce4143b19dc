import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { CLI } from "./cli.js";

/** A few seconds of work, with timed and steady measures, an infinite value, and a name that looks like one. */
export const SWEEP = `
name: Infinity
parameters: { rate: 0.1 }
sweep: { rate: [0.1, 0.2, 0.3, 0] }
model:
  components: { pump: { count: 2, failure: { rate: rate }, repair: { lognormal: { median: 1, sigma: 0.5 } } } }
  up: { any: [pump] }
measures:
  - { measure: unreliability, at: [5, 20] }
  - { measure: mttf }
  - { measure: unavailability, at: steady, precision: 0.06 }
`;

/** A process that is killed after the test. `ended` resolves to its exit code. */
export function start(command, args) {
  const child = spawn(command, args);
  const running = { child, stdout: "", stderr: "", isOver: false };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (running[name] += data));
  running.ended = once(child, "close").then(([code]) => {
    running.isOver = true;
    return code;
  });
  onTestFinished(() => child.kill("SIGKILL"));
  return running;
}

export const startFaultline = (...args) => start(process.execPath, [CLI, ...args]);

export async function until(holds) {
  while (!(await holds())) await setTimeout(5);
}

export const journalSize = (folder) => statSync(join(folder, "journal.log"), { throwIfNoEntry: false })?.size ?? 0;

export const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
