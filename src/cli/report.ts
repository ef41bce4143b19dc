import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { GeneralSolver } from "../analytic/general-solver.js";
import { causeOf, refuseFolder, writeAtomically } from "../batch/folder/files.js";
import { type Decisive, FILES, readInput, readManifest, readResults } from "../batch/folder/stored.js";
import { DEFAULTS } from "../batch/options.js";
import type { RunOutput, RunResult } from "../batch/output.js";
import { releaseVersion } from "../batch/versions.js";
import type { Quantity } from "../models/measure.js";
import type { Ranking } from "../report/html/findings.js";
import { reportHtml } from "../report/html/page.js";
import { printable } from "../report/text.js";
import { pointsOf, type Scenario, type Source, scenarioFrom } from "../scenario/load.js";
import type { Point } from "../scenario/scenario.js";
import { EXIT } from "./exit.js";

/** A run, as far as its report needs it. */
export interface Finished {
  readonly output: RunOutput;
  readonly sources: readonly Source[];
  scenarioOf(place: number): Scenario;
  readonly settings: Decisive;
  readonly version?: string;
  readonly isPartial: boolean;
}

export function reportCommand(folder: string, { report = join(folder, "report.html") }: { report?: string }): number {
  if (!existsSync(join(folder, FILES.manifest)))
    refuseFolder(folder, "is no run folder; faultline run --out makes one");
  const { settings, version, state } = readManifest(folder);
  if (state === "running") refuseFolder(folder, "has no results yet; run its command again to finish the batch");
  checkReportPath(report);
  const sources = readInput(folder);
  const scenarioOf = (place: number): Scenario => scenarioFrom(sources[place]);
  writeReport(report, {
    output: readResults(folder),
    sources,
    scenarioOf,
    settings,
    version,
    isPartial: state === "partial",
  });
  process.stdout.write(`${printable(report)}\n`);
  return EXIT.fine;
}

/** Finds out before a long run, and not after it, that its report has nowhere to go. */
export function checkReportPath(path: string, folderToCome?: string): void {
  if (existsSync(path) && !(statSync(path).isFile() && /\.html?$/i.test(path))) {
    refuseFolder(path, "exists and is no HTML file, so --report will not replace it");
  }
  try {
    if (folderToCome === undefined || join(folderToCome, ".", "x") !== join(dirname(path), "x"))
      accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    refuseFolder(path, `cannot be written: ${causeOf(error)}`);
  }
}

export function writeReport(path: string, run: Finished): void {
  const { output, sources, settings, version = releaseVersion(), isPartial } = run;
  const designOf = (place: number) => {
    const [point] = pointsOf(run.scenarioOf(place));
    return { model: point.model, ranking: rankingOf(point, output.scenarios[place].results, settings) };
  };
  const tolerance = settings.tolerance ?? DEFAULTS.tolerance;
  const page = reportHtml({ output, designOf, version, command: commandOf(sources, settings), tolerance, isPartial });
  try {
    writeAtomically(path, page);
  } catch (error) {
    throw new Error(`cannot write ${path}: ${causeOf(error)}`);
  }
}

/** The importance for the last measure that has one or, failing that, for the system being down at the last time. */
function rankingOf(
  { model, questions, parameters }: Point,
  results: readonly RunResult[],
  settings: Decisive,
): Ranking | undefined {
  const stored = results.slice(0, questions.length).findLast(({ importance }) => importance);
  if (stored) return stored;
  const solver = new GeneralSolver(model, settings.maxExactWork ?? DEFAULTS.maxExactWork);
  const time = Math.max(...questions.map(({ quantity }) => ("time" in quantity ? quantity.time : -1)));
  const signal = { kind: "down" } as const;
  const quantity: Quantity = time < 0 ? { kind: "steady", signal } : { kind: "at", signal, time };
  const fallback = { label: { measure: "unavailability", at: time < 0 ? "steady" : time }, quantity } as const;
  for (const [place, each] of [...[...questions.entries()].reverse(), [-1, fallback] as const]) {
    const importance = solver.importance(each.quantity);
    if (!("reason" in importance)) return { ...each.label, parameters, importance, cutSets: results[place]?.cutSets };
  }
  return undefined;
}

/** In the quoting of a POSIX shell. Where and on what it ran makes no difference, and is left out. */
function commandOf(sources: readonly Source[], settings: Decisive): string {
  const defaults: Record<string, unknown> = DEFAULTS;
  const flags = Object.entries({ ...sources.find(({ tree }) => tree)?.tree, ...settings }).flatMap(([key, value]) => {
    if (value === undefined || (key !== "seed" && value === defaults[key])) return [];
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return typeof value === "boolean" ? `--${value ? "" : "no-"}${name}` : [`--${name}`, String(value)];
  });
  const assignments = new Set(
    sources.flatMap(({ set }) => Object.entries(set).map(([name, value]) => `${name}=${value}`)),
  );
  const words = [
    ...sources.flatMap(({ files }) => files),
    ...[...assignments].flatMap((each) => ["--set", each]),
    ...flags,
  ];
  const quoted = (word: string): string =>
    /^[\p{L}\d_@%+=:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ["faultline", "run", ...words.map(quoted)].join(" ");
}
