import { faultline, here, perEvent, plain } from "./measure.mjs";

function ofSizes(workload, sizes) {
  return perEvent(
    sizes.map(([size, replicas]) => [(count) => plain(workload, count, 1, "--set", `size=${size}`), replicas]),
  );
}

export function* architectures() {
  yield {
    what: "100x100 array against 10x10, time per event",
    atMost: 2,
    ...ofSizes("array", [
      [10, 4e6],
      [100, 1e5],
    ]),
  };
  yield {
    what: "1024x1024 SEN+ against 64x64, time per event",
    atMost: 20,
    ...ofSizes("sen-plus", [
      [64, 1e6],
      [1024, 1e5],
    ]),
  };
  const { results, cpuSeconds } = faultline("run", here("workloads/asen.yaml"), "--no-check");
  for (const { measure, estimate, low, high, replicas } of results) {
    yield {
      what: `128x128 ASEN with repair, half-width of ${measure} in percent`,
      ratio: (50 * (high - low)) / Math.min(estimate, 1 - estimate),
      atMost: 1,
      detail: `${estimate.toPrecision(4)} from ${replicas} replicas; ${cpuSeconds.toFixed(1)} CPU s in all`,
    };
  }
}
