import { solve } from "../batch/solve.js";
import { toJson } from "../report/json.js";
import { EXIT } from "./exit.js";
import type { CommonFlags } from "./flags.js";
import { loadAndWarn } from "./input.js";

export async function solveCommand(paths: readonly string[], flags: CommonFlags): Promise<number> {
  const { maxExactWork, importance, cutSets } = flags;
  const output = await solve(await loadAndWarn(paths, flags), { maxExactWork, importance, cutSets });
  if (flags.json) process.stdout.write(toJson(output));
  else if (flags.csv) process.stdout.write((await import("../report/csv.js")).solveCsv(output));
  else process.stdout.write((await import("../report/table.js")).solveTable(output));
  return EXIT.fine;
}
