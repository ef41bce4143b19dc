import { readdirSync, readFileSync } from "node:fs";
import { faultline, here, withFile } from "./measure.mjs";

const MOST_REPLICAS = { "two-of-three": 40_000, "three-of-five": 40_000 };

export function* rare() {
  for (const name of readdirSync(here("workloads/rare")).map((file) => file.replace(".yaml", ""))) {
    const file = here(`workloads/rare/${name}.yaml`);
    const { results, cpuSeconds } = faultline("run", file, "--no-check", "--workers", 1);
    if (!results.every(({ precisionReached }) => precisionReached)) throw new Error(`${name} did not reach 1%`);
    const [{ replicas, method, measure }] = results;
    yield {
      what: `${name}: replicas to 1% on ${measure}`,
      ratio: replicas,
      atMost: MOST_REPLICAS[name],
      detail: `${method}; ${cpuSeconds.toFixed(1)} CPU s for all its measures`,
    };
    if (!MOST_REPLICAS[name]) continue;
    const rarer = readFileSync(file, "utf8").replace("rate: 1e-05", "rate: 1e-07");
    const again = withFile(rarer, (path) => faultline("run", path, "--no-check", "--workers", 1));
    const work = (all) => all.reduce((sum, result) => sum + result.replicas + result.events, 0);
    yield {
      what: `${name}: work with failures 100 times rarer`,
      ratio: work(again.results) / work(results),
      atMost: 2,
      detail: `${again.cpuSeconds.toFixed(1)} CPU s`,
    };
  }
}
