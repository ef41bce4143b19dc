import fc from "fast-check";
import { expect, test } from "vitest";
import { literal } from "../../dist/scenario/formula/amount.js";
import { evaluate } from "../../dist/scenario/formula/evaluate.js";
import { Refusal } from "../../dist/scenario/problems.js";

const SCOPE = new Map(
  [
    ["x", 3],
    ["d", 4],
    ["λ", 0.5],
  ].map(([name, value]) => [name, literal(value, "unknown")]),
);

test.each([
  ["1 + 2*3 - 8/4/2", 6],
  ["-x^2", -9],
  ["(-x)^2", 9],
  ["2^3^2", 512],
  ["2^-1*4", 2],
  ["2**3", 8],
  ["log(exp(2)) + sqrt(9)", 5],
  ["min(3, 1, 2) + max(1, 5)", 6],
  ["choose(40, 20)", 137846528820],
  ["choose(3, 4)", 0],
  ["sum(i, 1, x, sum(j, 1, i, j))", 10],
  ["sum(i, 2, 1, i)", 0],
  ["90 min", 1.5],
  ["90min", 1.5],
  ["min(90 min, 2)", 1.5],
  ["1 y", 8760],
  ["2 d", 48],
  ["8/d", 2],
  ["0.02/y", 0.02 / 8760],
  ["2%/y", 0.02 / 8760],
  ["1/2 h", 0.5],
  ["200 FIT", 2e-7],
  ["99%", 0.99],
  ["2 × λ − 1", 0],
])("%s is %d", (text, value) => expect(evaluate(text, SCOPE).value).toBe(value));

test.each([
  ["", /value is missing/],
  ["1 +", /Expected expression/],
  ["(1", /not closed/],
  ["1)", /not opened/],
  ["1,5", /decimals with a point/],
  ["max(2 3)", /operator is missing/],
  ["2x", /\* is missing/],
  ["x(2)", /needs \*/],
  ["e^2", /exp\(x\)/],
  ["1 < 2", /unknown operator/],
  ["process.exit(1)", /needs \*/],
  ["constructor", /unknown parameter/],
  ["exp(1, 2)", /takes 1 argument/],
  ["sum(i, 0, 0.5, i)", /whole numbers/],
  ["sum(i, 1, 1e12, i)", /limit/],
  [`${"(".repeat(500)}1${")".repeat(500)}`, /limit/],
])("%s is refused", (text, message) => expect(() => evaluate(text, SCOPE)).toThrow(message));

test("the error bound covers cancellation", () => {
  const { value, error } = evaluate("1 - (3*exp(-2e-9) - 2*exp(-3e-9))", SCOPE);
  expect(Math.abs(value - 3e-18)).toBeLessThanOrEqual(error);
  expect(error).toBeLessThan(1e-14);
});

test("any text gives a number or a refusal", () => {
  const pieces = fc.constantFrom(..."1 . e x ( ) , + - * / ^ % h min sum exp ? : [ ] ' ! true".split(" "), " ");
  fc.assert(
    fc.property(fc.string({ unit: pieces }), (text) => {
      try {
        return typeof evaluate(text, SCOPE).value === "number";
      } catch (error) {
        return error instanceof Refusal;
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
});
