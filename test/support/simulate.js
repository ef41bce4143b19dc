import { expect } from "vitest";
import { RISK, resultsOf, scenarioOf } from "./inline.js";

export * from "./inline.js";

export function simulate(model, measures, options = {}, makeRunner = undefined) {
  return resultsOf(
    scenarioOf(model, measures),
    { method: "plain", confidence: 1 - RISK, precision: 0.04, ...options },
    makeRunner,
  );
}

export function expectWithin(result, exact) {
  const slack = Number.isFinite(exact) ? 1e-9 * Math.abs(exact) + 1e-15 : 0;
  const label = `${result.measure} at ${result.at ?? result.over}: ${exact} in [${result.low}, ${result.high}]`;
  expect(result.low - slack <= exact && exact <= result.high + slack, label).toBe(true);
}

/** Each interval is as narrow as asked, and holds the exact value. */
export async function expectValues(model, measures, exact, options = {}, makeRunner = undefined) {
  const results = await simulate(model, measures, options, makeRunner);
  expect(results).toHaveLength(exact.length);
  for (const [index, result] of results.entries()) {
    expectWithin(result, exact[index]);
    expect(result.precisionReached, `precision of result ${index + 1}`).toBe(true);
  }
  return results;
}

export async function expectCertain(model, measures, exact) {
  const results = await expectValues(model, measures, exact);
  expect(results.map(({ interval }) => interval)).toEqual(exact.map(() => "certain"));
}
