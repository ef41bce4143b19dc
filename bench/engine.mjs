import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median } from "simple-statistics";
import { grid, tree } from "./generated.mjs";
import { CLI, execute, faultline, here, perEvent, plain, race, withFile } from "./measure.mjs";

const nanoseconds = ({ perReplica }) => `${(1e9 * perReplica).toFixed(0)} ns`;
const external =
  (command, ...args) =>
  (count) =>
    JSON.parse(execute(command, [...args, String(count)]).stdout);

/** Races a workload against another program, which must estimate the same value. */
function against(name, workload, theirs, replicas, rounds = 9) {
  const [other, ours] = race([theirs, [(count) => plain(workload, count), replicas]], rounds);
  const error = Math.sqrt(ours.estimate * (1 - ours.estimate) * (1 / other.replicas + 1 / ours.replicas));
  if (Math.abs(other.estimate - ours.estimate) > 6 * error)
    throw new Error(`${workload}: the two sides estimate different values`);
  return {
    what: `${workload}: replicas per CPU second against ${name}`,
    // A shared machine changes speed from one second to the next, so each round is compared within itself.
    ratio: median(other.seconds.map((seconds, round) => seconds / ours.seconds[round])),
    detail: `${nanoseconds(ours)} against ${nanoseconds(other)} a replica`,
  };
}

export function* speed() {
  const folder = mkdtempSync(join(tmpdir(), "faultline-bench-"));
  const baseline = join(folder, "baseline");
  try {
    for (const [suffix, flags, atLeast, scale] of [
      ["", [], 3, 1],
      ["-weibull", ["-DWEAR_OUT"], 1, 0.5],
    ]) {
      execute(process.env.CC ?? "cc", ["-O2", ...flags, "-o", baseline, here("baseline.c"), "-lm"]);
      for (const [workload, replicas] of [
        ["bus", 4e6],
        ["repairable", 5e5],
      ]) {
        const theirs = [external(baseline, workload), scale * replicas];
        yield { ...against("C", workload + suffix, theirs, 4 * scale * replicas), atLeast };
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function* simpy() {
  const python = ["python3", "/usr/bin/python3"].find(
    (command) => spawnSync(command, ["-c", "import simpy"]).status === 0,
  );
  if (!python) throw new Error("SimPy is missing; on Debian, install python3-simpy3");
  for (const [workload, replicas] of [
    ["bus", 1e7],
    ["repairable", 1e6],
  ]) {
    yield against("SimPy", workload, [external(python, here("simpy_baseline.py"), workload), 4000], replicas, 3);
  }
}

export function* scaling() {
  const ofSizes = (scenario, small, large, replicas) =>
    withFile(scenario(small), (first) =>
      withFile(scenario(large), (second) =>
        perEvent([first, second].map((file) => [(count) => plain(file, count), replicas])),
      ),
    );
  yield { what: "1,000 unlike units against 100, time per event", atMost: 2, ...ofSizes(tree, 100, 1000, 5000) };
  yield { what: "20x20 grid against 10x10, time per event", atMost: 4, ...ofSizes(grid, 10, 20, 2000) };
}

/** The median wall time of each action, over interleaved rounds. */
function wallTimes(rounds, ...actions) {
  const times = actions.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, action] of actions.entries()) {
      const start = performance.now();
      action();
      times[index].push(performance.now() - start);
    }
  }
  return times.map(median);
}

/** Start-up is included, and its 0.4 s is not shared out, so the run is long enough to dwarf it. */
export function* workers() {
  const [one, two] = wallTimes(3, ...[1, 2].map((count) => () => plain("repairable", 3e7, count)));
  yield {
    what: "two workers against one, wall time",
    ratio: one / two,
    atLeast: 1.8,
    detail: `${two.toFixed(0)} ms against ${one.toFixed(0)} ms`,
  };
}

export function* startUp() {
  const node =
    (...args) =>
    () =>
      execute(process.execPath, args);
  const file = here("workloads/trivial.yaml");
  const [bare, ...commands] = wallTimes(21, node("-e", "0"), node(CLI, "run", file), node(CLI, "solve", file));
  for (const [index, [command, atMost]] of [
    ["run", 5],
    ["solve", 3],
  ].entries()) {
    const time = commands[index];
    yield {
      what: `a trivial ${command} against node -e 0, wall time`,
      ratio: time / bare,
      atMost,
      detail: `${time.toFixed(0)} ms against ${bare.toFixed(0)} ms`,
    };
  }
}

export function* memory() {
  const [small, large] = [2e7, 2e8].map((replicas) => plain("bus", replicas, 2).peakMegabytes);
  yield { what: "peak memory with two workers, in MB", ratio: Math.round(large), atMost: 250, detail: "2e8 replicas" };
  yield {
    what: "peak memory at ten times the replicas",
    ratio: large / small,
    atMost: 1.1,
    detail: `${large.toFixed(0)} MB against ${small.toFixed(0)} MB`,
  };
  const { peakMegabytes, results } = faultline("solve", here("workloads/large-chain.yaml"));
  yield {
    what: "peak memory of a Markov chain at its limit, in MB",
    ratio: Math.round(peakMegabytes),
    atMost: 500,
    detail: results[0].reason,
  };
}
