import { expect, test } from "vitest";
import { expectCertain, expectValues, simulate } from "../support/simulate.js";

const CHURN = "failure: { rate: 1 }, repair: { rate: 1 }";
const EVERYTHING = `[{ measure: reliability, at: 1000 }, { measure: mttf }, { measure: failures, at: 1000 },
  { measure: availability, at: [1000, steady] }, { measure: availability, over: 1000 }]`;

test.each([
  ["no failure law", "{ components: { a: }, up: a }"],
  ["rate 0", "{ components: { a: { failure: { rate: 0 } } }, up: a }"],
  ["a perfect spare", `{ components: { a: { ${CHURN} }, b: {} }, up: { any: [a, b] } }`],
  ["instant repair", "{ components: { a: { failure: { rate: 1 }, repair: { fixed: 0 } } }, up: a }"],
  ["a tautology", `{ components: { a: { ${CHURN} } }, up: { any: [a, { not: a }] } }`],
  [
    "a perfect path",
    `{ components: { a: { ${CHURN} } }, network: { links: [[x, y, a], [x, z], [z, y]] }, up: { connected: { from: [x], to: [y] } } }`,
  ],
  [
    "a chain that cannot reach its down state",
    `{ states: { a: , b: , c: { up: false } }, start: a,
       transitions: [{ from: a, to: b, rate: 1 }, { from: b, to: a, rate: 1 }, { from: b, to: c, rate: 0 }] }`,
  ],
])("%s never fails", (_, model) => expectCertain(model, EVERYTHING, [1, Infinity, 0, 1, 1, 1]));

test.each([
  ["a failed unit", "{ components: { a: { failedAtStart: 1 } }, up: a }"],
  ["a life of no time", "{ components: { a: { failure: { fixed: 0 } } }, up: a }"],
  ["a down state", "{ states: { a: { up: false } }, start: a }"],
])("%s starts down and stays down", (_, model) => expectCertain(model, EVERYTHING, [0, 0, 0, 0, 0, 0]));

test("a system that starts down has failed, but has not changed to down", () =>
  expectValues(
    "{ components: { a: { failedAtStart: 1, repair: { rate: 1 } } }, up: a }",
    "[{ measure: reliability, at: 1 }, { measure: mttf }, { measure: failures, at: 1 }, { measure: availability, at: [1, steady] }]",
    [0, 0, 0, 1 - Math.exp(-1), 1],
  ));

test("time 0 is certain", () =>
  expectCertain(
    `{ components: { a: { ${CHURN} } }, up: a }`,
    "[{ measure: reliability, at: 0 }, { measure: unavailability, over: 0 }, { measure: failures, at: 0 }]",
    [1, 0, 0],
  ));

test("nothing fails before the shortest life", () =>
  expectCertain(
    "{ components: { a: { failure: { uniform: [5, 9] } } }, up: a }",
    "[{ measure: reliability, at: [5, 9] }]",
    [1, 0],
  ));

test.each([
  ["without repair", "failure: { rate: 1e-9 }"],
  ["when a missed fault is never found", `${CHURN}, coverage: 0.999999999`],
  ["when a transient never ends", "transient: { occurrence: { rate: 1e-9 }, recovery: { rate: 0 } }"],
])("the long run is down %s", (_, keys) =>
  expectCertain(
    `{ components: { a: { count: 2, ${keys} } }, up: { any: [a] } }`,
    "[{ measure: availability, at: steady }]",
    [0],
  ),
);

test("an absorbing state holds the long run", () =>
  expectCertain(
    "{ states: { a: {}, b: { up: false } }, start: a, transitions: [{ from: a, to: b, rate: 1e-9 }] }",
    "[{ measure: availability, at: steady }, { measure: probability, of: b, at: steady }]",
    [0, 1],
  ));

test.each([
  ["a lucky start", `{ components: { a: { failedAtStart: 0.999999999 }, b: { ${CHURN} } }, up: { any: [a, b] } }`],
  [
    "a replica that ends up",
    "{ components: { a: { failure: { rate: 1 } }, b: { failure: { rate: 1 } } }, up: { any: [a, { not: b }] } }",
  ],
])("any chance of never failing makes MTTF infinite: %s", (_, model) =>
  expectCertain(model, "[{ measure: mttf }]", [Infinity]),
);

test("a replica that never ends is given up, and the other measures are still answered", async () => {
  const [mttf, down] = await simulate(
    "{ components: { a: { count: 2, failure: { uniform: [9, 11] }, repair: { fixed: 1 }, standby: { active: 1 } } }, up: { any: [a] } }",
    "[{ measure: mttf, check: 100 }, { measure: downCount, of: a, at: 10 }]",
    { maxWork: 1e7 },
  );
  expect(mttf).toMatchObject({ estimate: null, low: 0, high: Infinity, precisionReached: false });
  expect(mttf.warning).toMatch(/one replica needs more than 100000 steps/);
  expect(mttf.references[0].verdict).toBe("inconclusive");
  expect(down.precisionReached).toBe(true);
});
