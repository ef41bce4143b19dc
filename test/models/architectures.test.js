import { expect, test } from "vitest";
import { expectCertain, expectValues, simulate } from "../support/simulate.js";

const { exp } = Math;

test("a crossbar's memory does not age while its bus is out", () =>
  expectCertain(
    `{ architecture: crossbar, processors: {}, memories: { failure: { fixed: 15 }, repair: { fixed: 1 } },
       buses: { failure: { fixed: 10 }, repair: { fixed: 3 } } }`,
    "[{ measure: availability, at: [12, 17, 18, 19, 23, 24] }]",
    [0, 1, 0, 1, 1, 0],
  ));

const array = (rest) => `{ architecture: processor-array, ${rest} }`;
const UPSET = "modules: { transient: { occurrence: { fixed: 10 }, recovery: { fixed: 1 } } }";

test("a recovered module waits for a reconfiguration, and the planned ones come to an end", () =>
  expectCertain(
    array(`rows: 1, columns: 1, ${UPSET}, interval: 30, reconfigurations: 1`),
    "[{ measure: availability, at: [9, 14, 15, 21, 30, 100] }]",
    [1, 0, 1, 0, 0, 0],
  ));

test("endless reconfigurations have a long run", () =>
  expectValues(
    array(
      "rows: 1, columns: 1, modules: { transient: { occurrence: { rate: 1 }, recovery: { fixed: 0 } } }, reconfigurations: { every: 1 }",
    ),
    "[{ measure: availability, at: steady }]",
    [1 - exp(-1)],
  ));

test("a row that runs out forces a reconfiguration, which spreads the spares again", () => {
  // Two rows of two, with one spare each. A second fault falls in the same row one time in three, and a third always finds none.
  const [q, r] = [1 - exp(-1), exp(-1)];
  const [two, three, four] = [6 * q * q * r * r, 4 * q ** 3 * r, q ** 4];
  return expectValues(
    array("rows: 2, columns: 2, spares: { perRow: 1, onExhaustion: global }, modules: { failure: { rate: 1 } }"),
    "[{ measure: reconfigurations, at: 1 }, { measure: unreliability, at: 1 }]",
    [(two + three + four) / 3 + three + 2 * four, three + four],
  );
});

test.each([
  ["per-group", (2 / 4) ** 3],
  ["per-unit", (2 / 3) ** 6],
])("an observed rate drawn %s", (draw, exact) =>
  expectValues(
    `{ components: { a: { count: 2, failure: { observed: [0.5, 0.5], censored: [1], priorExponent: 0, draw: ${draw} } } }, up: { all: [a] } }`,
    "[{ measure: reliability, at: 1 }]",
    [exact],
  ),
);

test("any law can be observed, with any shape", () =>
  expectValues(
    `{ components: { a: { failedAtStart: 1, repair: { observed: [2], priorExponent: 1.5 } }, b: {} }, up: a,
       commonCauses: [{ occurrence: { observed: [1] }, fails: [b] }] }`,
    "[{ measure: unavailability, at: 6 }, { measure: downCount, of: b, at: 2 }]",
    [0.5, 2 / 3],
  ));

test("an MTTF that few observations leave without a variance is not trusted", async () => {
  const mttf = async (observed) =>
    (
      await simulate(`{ components: { a: { failure: { observed: [${observed}] } } }, up: a }`, "[{ measure: mttf }]", {
        maxWork: 1e8,
      })
    )[0];
  expect(await mttf([1, 1])).toMatchObject({ trusted: false, warning: expect.stringMatching(/no mean or variance/) });
  const { trusted, low, high } = await mttf([1, 1, 1, 1, 1]);
  expect(trusted && low < 1.25 && 1.25 < high).toBe(true);
});

const EVERYTHING = `failure: { weibull: { shape: 2, scale: 5 } }, repair: { lognormal: { median: 1, sigma: 0.5 } }, crew: k,
  transient: { occurrence: { rate: 0.2 }, recovery: { uniform: [0, 1] } }`;
const pool = `{ count: 4, need: 2, ${EVERYTHING} }`;

test.each([
  `redundancy-mode, tmr: 1, duplex: 1, modules: { ${EVERYTHING} }`,
  `nmr, modules: { count: 3, ${EVERYTHING} }, spares: 1`,
  `multiple-bus, processors: ${pool}, memories: ${pool}, buses: { count: 2, ${EVERYTHING} }`,
  `partial-bus, groups: 2, processors: ${pool}, memories: ${pool}, buses: { count: 2, ${EVERYTHING} }`,
  `crossbar, processors: ${pool}, memories: ${pool}, buses: { ${EVERYTHING} }`,
  `multiport-memory, processors: ${pool}, memories: ${pool}, ports: { ${EVERYTHING} }`,
  `multistage, topology: asen, size: 8, access: dynamic, replace: loop, switches: { ${EVERYTHING} }`,
  `processor-array, rows: 2, columns: 3, spares: { perRow: 1, onExhaustion: global }, modules: { ${EVERYTHING} }`,
])(
  "architecture %# takes repair, crews, transients and any law, and says that it has no exact answer",
  async (keys) => {
    const [result] = await simulate(
      `{ architecture: ${keys}, crews: { k: 2 } }`,
      "[{ measure: availability, at: 5 }]",
      { replicas: 2000 },
    );
    expect(result.low).toBeGreaterThan(0);
    expect(result.high).toBeLessThan(1);
    expect(result).toMatchObject({ references: [], reason: expect.stringMatching(/\w+/) });
  },
);
