import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, faultline, folderWith, ROOT } from "../support/cli.js";

const DESIGN = `
name: it's a design
parameters: { rate: 1e-3, spare: 2 }
model: { components: { a: { count: spare, failure: { rate: rate } }, b: { failure: { observed: log.csv } } }, up: { all: [b, { any: [a] }] } }
measures: [{ measure: reliability, at: [10, 100] }]`;

test("a run folder gives the same report without its files, and the report's command gives the same results", () => {
  const folder = folderWith({ "my design.yaml": DESIGN, "log.csv": "time\n900\n4000\n" });
  const [file, out, direct] = ["my design.yaml", "out", "out/direct.html"].map((name) => join(folder, name));
  const first = faultline(
    "run",
    file,
    "--set",
    "rate=2/d",
    "--seed",
    "a b",
    "--replicas",
    "999",
    "--out",
    out,
    "--report",
    direct,
    "--json",
  );
  const page = readFileSync(direct, "utf8");
  const command = /<pre>faultline (.*)<\/pre>/
    .exec(page)[1]
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  const again = spawnSync("sh", ["-c", `"$0" "$1" ${command} --json`, process.execPath, CLI], { encoding: "utf8" });
  expect([first.status, again.stdout]).toEqual([0, first.stdout]);

  for (const name of ["my design.yaml", "log.csv"]) rmSync(join(folder, name));
  expect(faultline("report", out)).toMatchObject({ status: 0, stdout: `${join(out, "report.html")}\n` });
  expect(readFileSync(join(out, "report.html"), "utf8")).toBe(page);
});

test("every template has a report with a diagram, and no number is missing from it", () => {
  const templates = readdirSync(join(ROOT, "scenarios")).flatMap((name) =>
    name.endsWith(".yaml") ? `scenarios/${name}` : [],
  );
  const report = join(folderWith({}), "all.html");
  faultline(
    "run",
    ...templates,
    "--replicas",
    "40",
    "--max-work",
    "1e6",
    "--max-exact-work",
    "1e6",
    "--method",
    "plain",
    "--report",
    report,
  );
  const page = readFileSync(report, "utf8").replace(/base64,[^"]*/g, "");
  const sections = page.split('<section id="scenario-').slice(1);
  expect(sections.map((section) => section.includes('<figure class="diagram">'))).toEqual(templates.map(() => true));
  expect(page).not.toMatch(/NaN|undefined|\[object/);
});

test.each([
  [
    ["run", "scenarios/tmr.yaml", "--replicas", "1e15", "--report", "no/such/folder.html"],
    /cannot be written: no such folder/,
  ],
  [["run", "scenarios/tmr.yaml", "--replicas", "1e15", "--report", "scenarios"], /will not replace it/],
  [["report", "scenarios"], /is no run folder/],
])("%j is refused before any work", (args, message) => {
  expect(faultline(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
