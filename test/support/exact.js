import { expect } from "vitest";
import { solve } from "../../dist/index.js";
import { scenarioOf } from "./simulate.js";

export async function solved(model, measures, options = {}) {
  return (await solve(scenarioOf(model, measures), options)).scenarios[0].results;
}

/** Relative to the exact value, however small that is. */
export function expectClose(value, exact, error = 1e-9) {
  if (exact === 0 || exact === Infinity) expect(value).toBe(exact);
  else expect(Math.abs(value / exact - 1), `${value} against ${exact}`).toBeLessThan(error);
}
