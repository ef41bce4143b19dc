import { binomialCeiling, resultsOf, scenarioOf } from "../support/inline.js";

async function overSeeds([, method, model, measure], checks, seeds, options) {
  const scenario = scenarioOf(model, `[{ measure: ${measure}, check: [${checks}] }]`);
  const results = [];
  for (let seed = 0; seed < seeds; seed++)
    results.push(...(await resultsOf(scenario, { seed: `${seed}`, method, ...options })));
  if (results.some((result) => result.method !== method)) throw new Error(`${measure} was not sampled by ${method}`);
  return results;
}

const count = (items, test) => items.filter(test).length;

/** How often 95% intervals miss, and a true formula is rejected. An interval that is not trusted claims nothing. */
export async function coverage(example, seeds, options) {
  const exact = example[4];
  const results = await overSeeds(example, [exact], seeds, options);
  const trusted = results.filter((result) => result.trusted);
  const misses = count(trusted, ({ low, high }) => exact < low || exact > high);
  const alarms = count(results, ({ references }) => references.at(-1).verdict === "disagrees");
  const holds = misses <= binomialCeiling(seeds, 0.05) && alarms <= binomialCeiling(seeds, 0.001);
  return { trusted: trusted.length, misses, alarms, holds };
}

/** The verdicts at the default precision on the true formula, and on ones that are 6% too high and too low. */
export async function power(example, seeds) {
  const results = await overSeeds(
    example,
    [1, 1.06, 0.94].map((factor) => factor * example[4]),
    seeds,
    {},
  );
  const share = (place, verdict) => count(results, ({ references }) => references.at(place - 3).verdict === verdict);
  const [agrees, alarms, caught] = [
    share(0, "agrees"),
    share(0, "disagrees"),
    share(1, "disagrees") + share(2, "disagrees"),
  ];
  const fooled = share(1, "agrees") + share(2, "agrees");
  return {
    agrees,
    alarms,
    caught,
    holds: alarms <= binomialCeiling(seeds, 0.001) && fooled <= binomialCeiling(2 * seeds, 0.001),
  };
}
