import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execute, here, plain, race } from "./measure.mjs";

const nanoseconds = ({ perReplica }) => `${(1e9 * perReplica).toFixed(0)} ns`;

export function* speed() {
  const folder = mkdtempSync(join(tmpdir(), "faultline-bench-"));
  const baseline = join(folder, "baseline");
  try {
    execute(process.env.CC ?? "cc", ["-O2", "-o", baseline, here("baseline.c"), "-lm"]);
    for (const [workload, replicas] of [
      ["bus", 4e6],
      ["repairable", 5e5],
    ]) {
      const [c, ours] = race([
        [(count) => JSON.parse(execute(baseline, [workload, String(count)]).stdout), replicas],
        [(count) => plain(workload, count), 4 * replicas],
      ]);
      const error = Math.sqrt((c.estimate * (1 - c.estimate) * 1.25) / replicas);
      if (Math.abs(c.estimate - ours.estimate) > 6 * error)
        throw new Error(`${workload}: the two sides estimate different values`);
      yield {
        what: `${workload}: replicas per CPU second against C`,
        ratio: c.perReplica / ours.perReplica,
        atLeast: 1.5,
        detail: `${nanoseconds(ours)} against ${nanoseconds(c)} a replica`,
      };
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function* memory() {
  const [small, large] = [2e7, 2e8].map((replicas) => plain("bus", replicas, 2).peakMegabytes);
  yield {
    what: "peak memory at ten times the replicas",
    ratio: large / small,
    atMost: 1.1,
    detail: `${large.toFixed(0)} MB against ${small.toFixed(0)} MB, two workers`,
  };
}
