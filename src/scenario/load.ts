import { basename, extname } from "node:path";
import { type Document, readDocument } from "./document.js";
import { readText, scenarioFiles, tooLarge } from "./files.js";
import { withLifeData } from "./life-data/observed.js";
import { LIMITS } from "./limits.js";
import type { TreeOptions } from "./open-psa/read.js";
import { type Finding, type Problem, ScenarioError } from "./problems.js";
import { checkScenario, declaredParameters, type Point } from "./scenario.js";

/** A checked scenario, ready for `run` and `solve`. Only `parseScenario` and `loadScenarios` make one. */
export interface Scenario {
  readonly name: string;
  /** What had to be assumed in reading it. */
  readonly warnings: readonly string[];
}

interface SetOptions {
  /** Values that replace parameters, as numbers or as formulas with units. A swept one is no longer swept. */
  readonly set?: Readonly<Record<string, number | string>>;
}

export interface LoadOptions extends SetOptions, TreeOptions {}

export interface ParseOptions extends SetOptions {
  /** The name to use in error messages and, without its extension, for a scenario that has no `name`. */
  readonly file?: string;
}

/** All that it takes to make a scenario again, as plain data. */
export interface Source {
  readonly name: string;
  readonly files: readonly string[];
  readonly data: unknown;
  readonly set: Readonly<Record<string, number | string>>;
  /** For a fault tree, how it was read. */
  readonly tree?: TreeOptions;
  readonly lifeData?: Document["lifeData"];
}

const SOURCES = new WeakMap<Scenario, Source>();

export function sourceOf(scenario: Scenario): Source {
  pointsOf(scenario);
  return SOURCES.get(scenario) as Source;
}

// The points are kept out of `Scenario` so that their form is no part of the library's interface.
const POINTS = new WeakMap<Scenario, readonly Point[]>();

export function pointsOf(scenario: Scenario): readonly Point[] {
  const points = POINTS.get(scenario);
  if (!points) throw new TypeError("expected a scenario from parseScenario or loadScenarios");
  return points;
}

/** Checks a scenario given as YAML or JSON text, or as the object that such text describes. */
export function parseScenario(source: string | object, { file = "scenario", set = {} }: ParseOptions = {}): Scenario {
  const text = typeof source === "string" ? source : JSON.stringify(source, (_, value) => finiteOrText(value));
  if (Buffer.byteLength(text) > LIMITS.fileBytes) throw tooLarge(file);
  try {
    return scenarioOf(readDocument(text, file), file, new Map(Object.entries(set)), []);
  } catch (error) {
    if (typeof source === "string" || !(error instanceof ScenarioError)) throw error;
    throw new ScenarioError(error.problems.map(({ message }) => ({ file, message })));
  }
}

/** JSON would turn NaN and Infinity into null. As formulas they are refused for what they are. */
function finiteOrText(value: unknown): unknown {
  if (typeof value !== "number" || Number.isFinite(value)) return value;
  return `${Math.sign(value) || 0}/0`;
}

/**
 * Reads files and folders. All .xml files make one fault tree. If any scenario is at fault, one error lists the
 * problems of them all.
 */
export async function loadScenarios(
  paths: string | readonly string[],
  { set = {}, at, top }: LoadOptions = {},
): Promise<Scenario[]> {
  const problems: Problem[] = [];
  const collecting = async <Result>(action: () => Promise<Result[]>): Promise<Result[]> => {
    try {
      return await action();
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
      for (const problem of error.problems) problems.push(problem);
      return [];
    }
  };

  const files: string[] = [];
  for (const path of [paths].flat()) files.push(...(await collecting(async () => scenarioFiles(path))));
  const read: { file: string; document: Document; warnings: string[] }[] = [];
  const trees = [...new Set(files.filter((file) => /\.(xml|opsa)$/i.test(file)))];
  if (trees.length === 0 && (at ?? top) !== undefined && files.length > 0) {
    problems.push({
      file: files[0],
      message: "--at and --top are for .xml fault trees; a scenario has its own measures",
    });
  }
  for (const file of files.filter((each) => !trees.includes(each, 1))) {
    await collecting(async () => {
      if (file === trees[0]) {
        const { readFaultTree } = await import("./open-psa/read.js");
        return [read.push({ file, ...readFaultTree(trees, { at, top }) })];
      }
      const { text, warning } = readText(file);
      const warnings = warning ? [warning] : [];
      return [read.push({ file, document: await withLifeData(readDocument(text, file), file, warnings), warnings })];
    });
  }

  // A set parameter applies to the files that have it. One that no file has is an error in each.
  const declared = new Set(read.flatMap(({ document }) => declaredParameters(document.data)));
  const scenarios: Scenario[] = [];
  for (const { file, document, warnings } of read) {
    const own = declaredParameters(document.data);
    const applying = new Map(Object.entries(set).filter(([key]) => own.includes(key) || !declared.has(key)));
    scenarios.push(...(await collecting(async () => [scenarioOf(document, file, applying, warnings)])));
  }
  if (problems.length > 0) throw new ScenarioError(problems);
  return scenarios;
}

export function scenarioOf(
  document: Document,
  file: string,
  set: Map<string, number | string>,
  warnings: string[],
): Scenario {
  const {
    name = basename(file, extname(file)),
    points,
    findings,
  } = checkScenario(document.data, set, document.lifeData);
  const located = findings.map((finding) => ({
    file,
    ...document.locate(finding),
    message: messageOf(finding, document.data),
  }));
  const problems = [
    ...new Map([...document.problems, ...located].map((problem) => [JSON.stringify(problem), problem])).values(),
  ];
  if (problems.length > 0) {
    throw new ScenarioError(
      problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0)),
    );
  }
  const scenario = scenarioWith(name, points, warnings);
  SOURCES.set(scenario, {
    name,
    files: [file],
    ...document.origin,
    data: document.data,
    set: Object.fromEntries(set),
    lifeData: document.lifeData,
  });
  return scenario;
}

export function scenarioFrom({ files, data, set, lifeData }: Source): Scenario {
  const document = { data, lifeData, problems: [], locate: () => ({ line: 1, column: 1 }) };
  return scenarioOf(document, files[0], new Map(Object.entries(set)), []);
}

export function scenarioWith(name: string, points: readonly Point[], warnings: readonly string[] = []): Scenario {
  const scenario = Object.freeze({ name, warnings });
  POINTS.set(scenario, points);
  return scenario;
}

/** Starts the message with the path, as far as that leads into the data. */
function messageOf({ path, message, onKey }: Finding, data: unknown): string {
  let text = "";
  let value = data;
  for (const step of onKey ? path.slice(0, -1) : path) {
    if (typeof value !== "object" || value === null) break;
    if (typeof step === "number" && !Array.isArray(value)) continue;
    text += typeof step === "number" ? `[${step + 1}]` : `${text && "."}${step}`;
    value = (value as Record<string, unknown>)[step];
  }
  return text ? `${text}: ${message}` : message;
}
