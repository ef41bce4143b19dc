import { expect, test } from "vitest";
import { runCsv } from "../../dist/report/csv.js";
import { toJson } from "../../dist/report/json.js";
import { estimateTexts } from "../../dist/report/numbers.js";
import { runTable } from "../../dist/report/table.js";
import { parseScenario } from "../../dist/scenario/load.js";
import { resultsOf } from "../support/simulate.js";

test.each([
  [
    [0.724095, 0.72138, 0.72681],
    ["0.7241", "[0.7213, 0.7269]"],
  ],
  [
    [8280.85, 8199.2, 8362.5],
    ["8281", "[8199, 8363]"],
  ],
  [
    [123456, 111000, 136000],
    ["123000", "[111000, 136000]"],
  ],
  [
    [2.1e-9, 2.079e-9, 2.121e-9],
    ["2.100e-9", "[2.079e-9, 2.121e-9]"],
  ],
  [
    [0, 0, 3.69e-8],
    ["0", "[0, 3.7e-8]"],
  ],
  [
    [Infinity, Infinity, Infinity],
    ["Infinity", "certain"],
  ],
])("%j is shown to the digits of its precision", ([estimate, low, high], texts) => {
  expect(estimateTexts({ estimate, low, high }, undefined)).toEqual(texts);
});

test("a probability near 1 is shown by its risk", () => {
  const risk = { estimate: 2.1e-19, low: 1.9e-19, high: 2.3e-19 };
  expect(estimateTexts({ estimate: 1, low: 1, high: 1 }, risk)).toEqual([
    "1 - 2.10e-19",
    "[1 - 2.30e-19, 1 - 1.90e-19]",
  ]);
});

test("users' text stays text", async () => {
  const name = '=1+1,"\u001b[2J\u009b';
  const measures = [{ measure: "mttf", check: [{ name: "@x", formula: -1 }] }];
  const results = await resultsOf(parseScenario({ model: { components: { a: {} }, up: "a" }, measures }));
  const output = { format: 1, scenarios: [{ name, seed: "s", results }] };
  for (const text of [runTable(output), runCsv(output), toJson(output)])
    expect(text.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  expect(runCsv(output).split("\n")[2]).toMatch(/^"'=1\+1,""\\u001b.*,'@x,exact,-1,disagrees/);
  expect(JSON.parse(toJson(output)).scenarios[0]).toMatchObject({ name, results: [{ estimate: "Infinity" }] });
});
