import { expect, test } from "vitest";
import { solve } from "../../dist/index.js";
import { scenarioOf, simulate } from "../support/simulate.js";

const solved = async (model, measures) => (await solve(scenarioOf(model, measures))).scenarios[0].results;
const bus = (processors, rest = "memories: {}, buses: {}") =>
  `{ architecture: multiple-bus, processors: { ${processors} }, ${rest} }`;
const expectRelative = (value, exact) => expect(value / exact).toBeCloseTo(1, 9);

test("a risk far below rounding keeps its digits", async () => {
  const [result] = await solved(
    bus("count: 3, need: 2, failure: { rate: 1e-15 }"),
    "[{ measure: reliability, at: 1 }]",
  );
  expect(result.value).toBe(1);
  expectRelative(result.complement, 3e-30);
});

test("a large pool does not overflow", async () => {
  const [result] = await solved(
    bus("count: 100001, need: 50001, failedAtStart: 0.5"),
    "[{ measure: reliability, at: 0 }]",
  );
  expectRelative(result.value, 0.5);
});

test.each([
  ["count: 3, need: 2, failure: { rate: 1e-9 }", 5e9 / 6],
  ["failure: { weibull: { shape: 0.5, scale: 3 } }", 6],
  ["failure: { lognormal: { median: 2, sigma: 3 } }", 2 * Math.exp(4.5)],
  ["count: 2, failure: { uniform: [1, 4] }", 3],
  ["failure: { fixed: 7.3 }", 7.3],
])("MTTF of %s", async (processors, exact) =>
  expectRelative((await solved(bus(processors), "[{ measure: mttf }]"))[0].value, exact),
);

test("MTTF is infinite if the system may never fail", async () => {
  expect((await solved(bus("failedAtStart: 0.5"), "[{ measure: mttf }]"))[0].value).toBe(Infinity);
});

test.each([
  ["failure: { rate: 1 }, repair: { rate: 1 }", /repair \(processors\)/],
  ["count: 2, failure: { rate: 1 }, standby: { active: 1 }", /standby/],
  ["transient: { occurrence: { rate: 1 }, recovery: { rate: 1 } }", /transients/],
  ["failure: { rate: 1 }, coverage: 0.5, uncovered: { detection: { fixed: 0 } }", /detection/],
])("no closed form is offered for %s", async (processors, reason) => {
  const scenario = scenarioOf(bus(processors), "[{ measure: reliability, at: 1 }]");
  expect((await solve(scenario, { maxExactWork: 0 })).scenarios[0].results[0]).toMatchObject({
    value: null,
    reason: expect.stringMatching(reason),
  });
});

const LASTING = "[{ measure: reliability, at: 1 }, { measure: mttf }, { measure: availability, over: 1 }]";

test.each([
  [
    bus(
      "count: 5, need: 3, failure: { rate: 0.2 }, coverage: 0.8, failedAtStart: 0.1",
      `memories: { count: 4, need: 2, failure: { weibull: { shape: 2, scale: 2 } }, coverage: 0.5, uncovered: { disables: none } },
       buses: { count: 2, failure: { rate: 0.3 }, coverage: 0.7 }, arbiter: { failure: { rate: 0.1 } }`,
    ),
    LASTING,
  ],
  [
    bus("count: 3, need: 2, failure: { rate: 1 }, repair: { rate: 2 }, failedAtStart: 0.5"),
    "[{ measure: availability, at: [0.3, steady] }, { measure: availability, over: 1 }]",
  ],
  [bus("count: 2, failure: { uniform: [0, 2] }, repair: { fixed: 1 }"), "[{ measure: availability, at: steady }]"],
  [
    `{ architecture: redundancy-mode, tmr: 2, duplex: 2, simplex: 1, modules: { failure: { rate: 1 }, coverage: 0.95 }, duplexCoverage: 0.6,
       voters: { failedAtStart: 0.2 }, comparators: { failure: { rate: 0.2 }, coverage: 0.5 }, selectors: { failedAtStart: 0.1 } }`,
    LASTING,
  ],
])("the simulator agrees with closed form %#", async (model, measures) => {
  const results = await simulate(model, measures, { confidence: 0.95, precision: 0.004, tolerance: 0.02 });
  expect(results.map(({ references }) => references[0].verdict)).toEqual(results.map(() => "agrees"));
});
