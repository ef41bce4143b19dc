import { readdirSync, readFileSync } from "node:fs";
import { aligned, printable } from "../report/text.js";
import { unknown } from "../scenario/problems.js";
import { EXIT } from "./exit.js";

const FOLDER = new URL("../../scenarios/", import.meta.url);
const SCHEMA = new URL("../../dist/scenario.schema.json", import.meta.url);

const read = (template: string): string => readFileSync(new URL(`${template}.yaml`, FOLDER), "utf8");

/** The templates are the shipped scenarios. The first line of each is a comment that describes it. */
export function initCommand(template: string | undefined): number {
  const templates = readdirSync(FOLDER)
    .flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? [])
    .sort();
  if (template === undefined) {
    const rows = templates.map((name) => [name, read(name).split(/\r?\n/)[0].replace(/^# /, "")]);
    process.stdout.write(
      ["Templates:", ...aligned(rows), "", "Start from one with: faultline init tmr > design.yaml", ""].join("\n"),
    );
    return EXIT.fine;
  }
  if (!templates.includes(template)) {
    process.stderr.write(`error: ${printable(unknown("template", template, templates))}\n`);
    return EXIT.badInput;
  }
  process.stdout.write(`# yaml-language-server: $schema=${SCHEMA.href}\n${read(template)}`);
  return EXIT.fine;
}
