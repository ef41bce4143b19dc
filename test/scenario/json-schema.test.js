import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { faultline } from "../support/cli.js";
import { randomGraph } from "../support/random-models.js";

const template = faultline("init", "tmr").stdout;
const schema = JSON.parse(readFileSync(new URL(/^# yaml-language-server: \$schema=(.*)/.exec(template)[1]), "utf8"));
const isValid = new Ajv({ allowUnionTypes: true }).compile(schema);

test("the schema that templates refer to takes every shipped scenario, and random ones", () => {
  const files = readdirSync("scenarios", { recursive: true }).filter((name) => name.endsWith(".yaml"));
  const data = (name) => parse(readFileSync(`scenarios/${name}`, "utf8"), { merge: true });
  expect(files.filter((name) => !isValid(data(name)))).toEqual([]);
  expect(isValid(parse("{ parameters: , model: { components: { a: }, up: a }, measures: [{ measure: mttf }] }"))).toBe(
    true,
  );
  fc.assert(
    fc.property(randomGraph(), (model) => isValid({ model, measures: [{ measure: "mttf" }] })),
    { seed: 7, numRuns: 50 },
  );
});

test.each([
  ["failure:", "failur:"],
  ["measure: mttf", "measure: mtbf"],
  ["atLeast:", "atleast:"],
  ["measures:", "measure:"],
])("it refuses a template in which %s is %s", (right, wrong) => {
  expect([isValid(parse(template)), isValid(parse(template.replaceAll(right, wrong)))]).toEqual([true, false]);
});
