import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { loadScenarios, parseScenario, pointsOf } from "../../dist/scenario/load.js";
import { fileWith, folderWith } from "../support/cli.js";

const TEXT = `name: Prüfung
parameters: { rate: 1/life, life: 2 d }
model:
  components:
    a: &unit { failure: { rate: rate } }
    constructor: { <<: *unit, count: 2 }
  up: { any: [a, constructor] }
measures: [{ measure: mttf }]
`;

const ratesOf = (scenario) => pointsOf(scenario).map(({ model }) => model.groups[1].failure.rate);

test.each([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16 LE", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["UTF-16 BE without a mark", Buffer.from(TEXT, "utf16le").swap16()],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["CR", TEXT.replaceAll("\n", "\r")],
  ["Windows-1252", Buffer.from(TEXT, "latin1")],
])("%s reads like the clean file", async (form, bytes) => {
  const [scenario] = await loadScenarios(fileWith(bytes));
  expect(scenario.name).toBe("Prüfung");
  expect(ratesOf(scenario)).toEqual([1 / 48]);
  expect(scenario.warnings).toHaveLength(form === "Windows-1252" ? 1 : 0);
});

test("a sweep gives every combination, the first key slowest", () => {
  const scenario = parseScenario(`${TEXT}sweep: { life: [1, 1 d], k: { from: 1e-4, to: 1e-2, steps: 3, scale: log } }`);
  expect(pointsOf(scenario).map(({ parameters }) => Object.values(parameters))).toEqual(
    [1, 24].flatMap((life) => [1e-4, 1e-3, 1e-2].map((k) => [life, k])),
  );
  expect(ratesOf(scenario)).toEqual([1, 1, 1, 1 / 24, 1 / 24, 1 / 24]);
});

test("a set parameter replaces its sweep, and one that no file has is refused", async () => {
  const other = "model: { components: { a: {} }, up: a }\nmeasures: [{ measure: mttf }]";
  const folder = folderWith({ "a.yaml": `${TEXT}sweep: { life: [1, 2] }`, "b.yml": other, "notes.txt": "" });
  const scenarios = await loadScenarios(folder, { set: { life: "30 min" } });
  expect(scenarios.map(({ name }) => name)).toEqual(["Prüfung", "b"]);
  expect(ratesOf(scenarios[0])).toEqual([2]);
  await expect(loadScenarios(folder, { set: { lif: 1 } })).rejects.toThrow(/cannot set lif.*"life"/);
});

test("the problems of all files are listed together", async () => {
  const folder = folderWith({ "a.json": "[", "b.yaml": "1" });
  const { problems } = await loadScenarios([folder, join(folder, "c.yaml"), folderWith({})]).catch((error) => error);
  expect(new Set(problems.map(({ file }) => file)).size).toBe(4);
});

test("a code page can be named, and no-break spaces from a web page are spaces", async () => {
  const rest = "\nmodel:\n\xa0\xa0components: { a: {} }\n\xa0\xa0up:\xa0a\nmeasures: [{ measure: mttf }]";
  const file = fileWith(Buffer.from(`name: \xcd\xe0\xf1\xee\xf1${rest}`, "latin1"));
  vi.stubEnv("FAULTLINE_ENCODING", "windows-1251");
  const loading = await loadScenarios(file).finally(vi.unstubAllEnvs);
  expect(loading).toEqual([{ name: "Насос", warnings: [] }]);
});
