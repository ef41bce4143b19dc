import fc from "fast-check";
import { mean, sampleCovariance, variance } from "simple-statistics";
import { expect, test } from "vitest";
import { intervalOf, isDrifting } from "../../dist/stats/interval.js";
import { clopperPearson, hoeffding, normalCritical, studentCritical } from "../../dist/stats/quantiles.js";
import { PILOT_SHARE, shareOfLook } from "../../dist/stats/stopping.js";
import { Accumulator, mergeTallies } from "../../dist/stats/tally.js";
import { judge } from "../../dist/stats/verdict.js";

function tallyOf(values) {
  const accumulator = new Accumulator();
  for (const value of values) {
    if (Array.isArray(value)) accumulator.addCycle(...value);
    else accumulator.add(value);
  }
  return accumulator.tally();
}

const LIFE = { probability: false, binary: false, cycles: false, least: 0, most: Infinity, jump: 0, exposure: 1 };

test("critical values match the tables", () => {
  expect(normalCritical(0.05)).toBeCloseTo(1.959964, 6);
  expect(normalCritical(2 * 3.397673e-6)).toBeCloseTo(4.5, 6);
  expect(studentCritical(0.05, 10)).toBeCloseTo(2.228139, 6);
  expect(studentCritical(1e-6, 1e5)).toBeCloseTo(studentCritical(1e-6, 1e5 + 1), 6);
});

test("Clopper-Pearson has its closed form at the ends, for any count", () => {
  for (const trials of [1, 200, 1e12]) {
    const edge = -Math.expm1(Math.log(0.025) / trials);
    expect(clopperPearson(0, trials, 0.05)[1] / edge).toBeCloseTo(1, 9);
    expect(clopperPearson(trials, trials, 0.05)).toEqual([expect.closeTo(1 - edge, 12), 1]);
  }
  expect(clopperPearson(5, 20, 0.05)).toEqual([expect.closeTo(0.086571, 6), expect.closeTo(0.491046, 6)]);
});

test("Hoeffding's interval holds the exact one for 0-or-1 values", () => {
  for (const hits of [0, 3, 50, 100]) {
    const [low, high] = hoeffding(hits / 100, 100, 0.05);
    const [exactLow, exactHigh] = clopperPearson(hits, 100, 0.05);
    expect(low).toBeLessThanOrEqual(exactLow + 1e-12);
    expect(high).toBeGreaterThanOrEqual(exactHigh - 1e-12);
    expect(high - low).toBeLessThan(1.5 * (exactHigh - exactLow));
  }
});

test("merged tallies have the moments of all their values", () => {
  const cycles = fc.array(fc.tuple(fc.integer({ min: 1e9, max: 1e9 + 100 }), fc.integer({ min: 1, max: 100 })), {
    minLength: 1,
  });
  fc.assert(
    fc.property(cycles, cycles, (a, b) => {
      const merged = mergeTallies(tallyOf(a), tallyOf(b));
      const [values, lengths] = [0, 1].map((part) => [...a, ...b].map((cycle) => cycle[part]));
      expect(merged.value.mean).toBeCloseTo(mean(values), 4);
      expect(merged.value.variance).toBeCloseTo(variance(values), 3);
      expect((merged.covariance * merged.count) / (merged.count - 1)).toBeCloseTo(sampleCovariance(values, lengths), 3);
    }),
    { seed: 1 },
  );
});

test("the looks and the pilot spend no more than the whole risk", () => {
  let spent = 50 * PILOT_SHARE;
  for (let look = 1; look < 1e5; look++) spent += shareOfLook(look);
  expect(spent).toBeLessThanOrEqual(1);
});

test("the guards catch few replicas and a dominant one", () => {
  const even = Array.from({ length: 100 }, (_, index) => 1 + (index % 3));
  expect(intervalOf(tallyOf(even), LIFE, 0.05).doubt).toBeUndefined();
  expect(intervalOf(tallyOf(even.slice(0, 10)), LIFE, 0.05).doubt).toMatch(/fewer than 30/);
  expect(intervalOf(tallyOf([...even, 500]), LIFE, 0.05).doubt).toMatch(/single replica/);
});

test("a value called certain is dropped if the replicas contradict it", () => {
  expect(intervalOf(tallyOf([1, 2, 3]), { ...LIFE, certain: 0 }, 0.05).name).toBe("score");
});

test("a warm-up that was too short shows as drift", () => {
  const interval = { name: "score", low: 0.49, high: 0.51 };
  const around = (centre) => tallyOf(Array.from({ length: 400 }, (_, index) => centre + (index % 2 ? 0.1 : -0.1)));
  expect(isDrifting(around(0.05), interval)).toBe(true);
  expect(isDrifting(around(0.01), interval)).toBe(false);
});

test.each([
  ["inside a narrow interval", [0.1, 0.1], [0.098, 0.102], 0, "agrees"],
  ["inside a wide interval", [0.1, 0.1], [0.08, 0.12], 0, "inconclusive"],
  ["outside", [0.103, 0.103], [0.098, 0.102], 0, "disagrees"],
  ["outside by less than its rounding error", [0.11, 0.11], [0.098, 0.102], 0.02, "inconclusive"],
  ["near 1, where the tolerance refers to the risk", [0.99, 0.99], [0.988, 0.992], 0, "inconclusive"],
  ["a floor that holds", [0.01, Infinity], [0.05, 0.2], 0, "agrees"],
  ["a floor that may not hold", [0.1, Infinity], [0.05, 0.2], 0, "inconclusive"],
  ["a ceiling that is broken", [-Infinity, 0.04], [0.05, 0.2], 0, "disagrees"],
])("a claim %s", (_, [low, high], ends, slack, verdict) => {
  const interval = { name: "score", estimate: (ends[0] + ends[1]) / 2, low: ends[0], high: ends[1] };
  expect(judge({ low, high, slack }, { toReject: interval, toAccept: interval, probability: true }, 0.05)).toBe(
    verdict,
  );
});
