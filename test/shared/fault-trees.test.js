import { readFileSync } from "node:fs";
import { join } from "node:path";
import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { loadScenarios, solve } from "../../dist/index.js";
import { folderWith, ROOT } from "../support/cli.js";
import { expectWithin, RISK, resultsOf } from "../support/simulate.js";

const TREES = ["aralia", "scram-small"].flatMap((corpus) => {
  const folder = join(ROOT, "../shared/corpus", corpus);
  return JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"))
    .filter(({ files }) => files[0] !== "das9701.xml")
    .map(({ files, at, unavailability }) => [files[0], files.map((file) => join(folder, file)), at, unavailability]);
});

test("both corpora are there", () => expect(TREES).toHaveLength(77));

test.each(TREES)("%s is solved to 6 digits, and simulation agrees", async (_, files, at, expected) => {
  const [scenario] = await loadScenarios(files, { at });
  const [{ value }] = (await solve(scenario)).scenarios[0].results;
  const lastDigit = expected === 0 ? 0 : 10 ** (Math.floor(Math.log10(expected)) - 5);
  expect(Math.abs(value - expected)).toBeLessThanOrEqual(0.501 * lastDigit);
  // At this confidence, 13% is the work of 5% at 95%.
  const [result] = await resultsOf(scenario, {
    check: false,
    confidence: 1 - RISK,
    precision: expected > 1e-4 ? 0.25 : 0.13,
  });
  expectWithin(result, value);
  expect(result.precisionReached).toBe(true);
});

// Their likely cut sets hide behind heavily shared gates, or behind negations.
test.each(["edf9206", "das9601", "baobab1", "isp9605"].flatMap((name) => [1, 2].map((seed) => [name, seed])))(
  "%s with unlike, tiny probabilities (seed %d) is simulated without missing a way to fail",
  async (name, seed) => {
    const random = seedrandom(`${seed}`);
    const text = readFileSync(join(ROOT, `../shared/corpus/aralia/${name}.xml`), "utf8").replace(
      /<float value="[^"]*"/g,
      () => `<float value="${10 ** (-3 - 2 * random())}"`,
    );
    const [scenario] = await loadScenarios(join(folderWith({ "tree.xml": text }), "tree.xml"), { at: 1 });
    const [{ value }] = (await solve(scenario)).scenarios[0].results;
    const [result] = await resultsOf(scenario, { check: false, confidence: 1 - RISK, precision: 0.13 });
    expectWithin(result, value);
    expect(result.precisionReached).toBe(true);
  },
);
