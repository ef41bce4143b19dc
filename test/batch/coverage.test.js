// Whole runs, stopping rule included, over many seeds.
import { expect, test } from "vitest";
import { binomialCeiling, resultsOf, scenarioOf } from "../support/simulate.js";

const SEEDS = 500;
const UNIT = "{ components: { a: { failure: { rate: 1 }, repair: { rate: 9 } } }, up: a }";

test.each([
  ["a probability", UNIT, "{ measure: unreliability, at: 0.1 }", 1 - Math.exp(-0.1)],
  ["a time average", UNIT, "{ measure: unavailability, over: 0.5 }", 0.1 * (1 - (1 - Math.exp(-5)) / 5)],
  ["cycles", UNIT, "{ measure: unavailability, at: steady }", 0.1],
  [
    "a skewed MTTF",
    "{ components: { a: { failure: { lognormal: { median: 1, sigma: 1.5 } } } }, up: a }",
    "{ measure: mttf }",
    Math.exp(1.125),
  ],
])("90%% intervals for %s cover, and a true formula is not rejected", async (_, model, measure, exact) => {
  const scenario = scenarioOf(model, `[${measure.replace("}", `, check: ${exact} }`)}]`);
  let misses = 0;
  let alarms = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const [result] = await resultsOf(scenario, { seed: `${seed}`, confidence: 0.9, precision: 0.1 });
    expect(result.precisionReached).toBe(true);
    misses += Number(exact < result.low || exact > result.high);
    alarms += Number(result.references[0].verdict === "disagrees");
  }
  expect(misses).toBeLessThanOrEqual(binomialCeiling(SEEDS, 0.1));
  expect(alarms).toBeLessThanOrEqual(binomialCeiling(SEEDS, 0.001));
});

test("the false-alarm rate is shared among the checks of a command", async () => {
  const [{ low }] = await resultsOf(scenarioOf(UNIT, "[{ measure: unreliability, at: 1 }]"), {
    replicas: 10_000,
    confidence: 0.9999,
  });
  const verdictAmong = async (checks) => {
    const scenario = scenarioOf(UNIT, `[{ measure: unreliability, at: 1, check: [${Array(checks).fill(low)}] }]`);
    return (await resultsOf(scenario, { replicas: 10_000, maxExactWork: 0 }))[0].references[0].verdict;
  };
  expect(await verdictAmong(9)).toBe("disagrees");
  expect(await verdictAmong(11)).not.toBe("disagrees");
});
