import { expect, test } from "vitest";
import { resultsOf, scenarioOf } from "../support/simulate.js";

const UNIT = "{ components: { a: { failure: { rate: 1 }, repair: { rate: 9 } } }, up: a }";

test("the false-alarm rate is shared among the checks of a command", async () => {
  const [{ low }] = await resultsOf(scenarioOf(UNIT, "[{ measure: unreliability, at: 1 }]"), {
    replicas: 10_000,
    confidence: 0.9999,
  });
  const verdictAmong = async (checks) => {
    const scenario = scenarioOf(UNIT, `[{ measure: unreliability, at: 1, check: [${Array(checks).fill(low)}] }]`);
    return (await resultsOf(scenario, { replicas: 10_000, maxExactWork: 0 }))[0].references.at(-1).verdict;
  };
  expect(await verdictAmong(9)).toBe("disagrees");
  expect(await verdictAmong(11)).not.toBe("disagrees");
});
