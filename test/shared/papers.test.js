import { expect, test } from "vitest";
import { faultline } from "../support/cli.js";

test("the papers' scenarios agree with every exact reference, and show the approximations' errors", () => {
  const { status, stdout } = faultline("run", "scenarios/papers", "--json", "--precision", "0.02");
  expect(status).toBe(0);
  const { scenarios } = JSON.parse(stdout);
  const valuesOf = (scenario, index) =>
    scenarios
      .find(({ name }) => name === scenario)
      .results.at(index)
      .references.map(({ value }) => Number(value.toPrecision(3)));
  expect(valuesOf("andreev-multiple-bus", 0)).toEqual([7.99, 7.89]);
  expect(valuesOf("blagodarny-table-1", -1)).toEqual([27.6, 17.7, 21, 14]);
  expect(valuesOf("cho-pdp10", 0)).toEqual([0.925, 0.948]);
});
