import { dirname, isAbsolute, join } from "node:path";
import { type Totals, totalsOf } from "../../stats/fit/life.js";
import type { Document } from "../document.js";
import { type Path, ScenarioError } from "../problems.js";

/** The files that `observed` laws name, with the path of one such law. */
function namedIn(data: unknown, path: Path, found: Map<string, Path>): Map<string, Path> {
  for (const [key, value] of typeof data === "object" && data !== null ? Object.entries(data) : []) {
    const isLaw = key === "observed" && /^(failure|repair|detection|occurrence|recovery)$/.test(String(path.at(-1)));
    if (isLaw && typeof value === "string") found.set(value, [...path, key]);
    else if (typeof value === "object") namedIn(value, [...path, key], found);
  }
  return found;
}

/** Reads the failure logs that a scenario names, from beside its file. */
export async function withLifeData(document: Document, file: string, warnings: string[]): Promise<Document> {
  const lifeData: [string, Totals][] = [];
  for (const [name, path] of namedIn(document.data, [], new Map())) {
    const { readLifeData } = await import("./read.js");
    const written = name.replaceAll("\\", "/");
    try {
      const read = readLifeData(isAbsolute(written) ? written : join(dirname(file), written));
      warnings.push(...read.warnings);
      lifeData.push([name, totalsOf(read.lives)]);
    } catch (error) {
      const [problem] = error instanceof ScenarioError ? error.problems : [];
      if (!problem || problem.line !== undefined) throw error;
      throw new ScenarioError([
        { file, ...document.locate({ path, message: "" }), message: `observed: ${problem.file} ${problem.message}` },
      ]);
    }
  }
  return lifeData.length > 0 ? { ...document, lifeData } : document;
}
