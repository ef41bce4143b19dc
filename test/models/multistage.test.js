import fc from "fast-check";
import { expect, test } from "vitest";
import { countsByCover, coverLimits } from "../../dist/analytic/closed/switch-trees.js";
import { holds } from "../support/conditions.js";
import { expectValues, pointOf } from "../support/simulate.js";

function network(topology, size, access, rest = {}) {
  const extra = topology === "asen" ? { multiplexers: {}, demultiplexers: {} } : {};
  return pointOf({ architecture: "multistage", topology, size, access, switches: {}, links: {}, ...extra, ...rest })
    .model;
}

/** For each input, the outputs that a plain search of the wiring finds. */
function reachedOutputs(model, works) {
  const { ports, vertices, arcs } = model.traffic.fabric;
  const alive = ({ up }) => !up || holds({ ...model, up }, works);
  const open = arcs.filter((arc) => alive(arc) && alive(vertices[arc.to]));
  return Array.from({ length: ports }, (_, input) => {
    const reached = new Set([input]);
    for (const vertex of reached) for (const { from, to } of open) if (from === vertex) reached.add(to);
    return [...reached].map((vertex) => vertex - (vertices.length - ports)).filter((output) => output >= 0);
  });
}

const ACCESS = {
  full: (reached) => reached.every((outputs) => outputs.length === reached.length),
  broadcast: (reached) => reached[0].length === reached.length,
  terminal: (reached) => reached[0].includes(0),
  dynamic: (reached) =>
    reached.every((outputs) => {
      const ports = new Set(outputs);
      for (const port of ports) for (const next of reached[port]) ports.add(next);
      return ports.size === reached.length;
    }),
};

test.each(["omega", "sen-plus", "asen"].flatMap((topology) => Object.keys(ACCESS).map((access) => [topology, access])))(
  "%s has %s access exactly when a search of its wiring says so",
  (topology, access) => {
    const models = [4, 8, 16].map((size) => network(topology, size, access));
    const seen = new Set();
    fc.assert(
      fc.property(
        fc.constantFrom(...models),
        fc.array(fc.tuple(fc.nat(5), fc.nat(1e4)), { maxLength: 8 }),
        (model, picks) => {
          const failed = new Set(
            picks.map(([pick, unit]) =>
              model.groups[pick] ? `${pick}.${unit % model.groups[pick].count}` : `0.${unit % model.groups[0].count}`,
            ),
          );
          const works = (group, unit) => !failed.has(`${group}.${unit}`);
          const expected = ACCESS[access](reachedOutputs(model, works));
          seen.add(expected);
          expect(holds(model, works)).toBe(expected);
        },
      ),
      { seed: 1, numRuns: 120 },
    );
    expect(seen.size).toBe(2);
  },
);

test("the 128x128 ASEN has the paper's 384 switches", () =>
  expect(network("asen", 128, "full").groups[0].count).toBe(384));

test.each([
  [16, [1, 24, 200, 768, 1600]],
  [32, [1, 64, 1632, 22368, 189464]],
])("the SEN+ polynomial at %d has the known coefficients", (size, known) => {
  const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
  const counts = countsByCover(size);
  const coefficient = (i) =>
    counts
      .slice(0, i + 1)
      .flatMap((row, k) => row.map((count, covered) => count * choose(counts.length - 1 - covered, i - k)))
      .reduce((a, b) => a + b);
  expect(known.map((_, i) => coefficient(i))).toEqual(known);
});

test("one switch tree at 64x64 covers from 13 to 31 switches", () => expect(coverLimits(64, 1)).toEqual([13, 31]));

test("a loop is out only while one of its switches is in repair", () => {
  const measures = "[{ measure: availability, at: steady }]";
  const model = (switches) =>
    `{ architecture: multistage, topology: asen, size: 8, access: terminal, replace: loop, lastStage: {}, switches: { ${switches} } }`;
  // Input 1 enters at two switches, whose loops must be whole. Under repair, both switches of a loop count.
  return Promise.all([
    expectValues(model("failure: { rate: 1 }, repair: { rate: 1 }"), measures, [1 - (3 / 4) ** 2]),
    expectValues(
      model(
        "failure: { rate: 1 }, repair: { rate: 1 }, coverage: 0, uncovered: { disables: none, detection: { rate: 1 } }",
      ),
      measures,
      [1 - (7 / 9) ** 2],
    ),
  ]);
});

test("a lone request always gets through a network that has access", () =>
  expectValues(
    "{ architecture: multistage, topology: sen-plus, size: 4, switches: { failedAtStart: 0.1 }, traffic: { request: 0.004 } }",
    "[{ measure: bandwidth, at: 0, precision: 0.1 }]",
    [4 * 0.004 * 0.9 ** 4 * 0.99],
  ));
