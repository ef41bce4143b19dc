import { solve } from "../batch/solve.js";
import { solveCsv } from "../report/csv.js";
import { toJson } from "../report/json.js";
import { solveTable } from "../report/table.js";
import { EXIT } from "./exit.js";
import type { CommonFlags } from "./flags.js";
import { loadAndWarn } from "./input.js";

export async function solveCommand(paths: readonly string[], flags: CommonFlags): Promise<number> {
  const { maxExactWork, importance, cutSets } = flags;
  const output = await solve(await loadAndWarn(paths, flags), { maxExactWork, importance, cutSets });
  process.stdout.write(flags.json ? toJson(output) : flags.csv ? solveCsv(output) : solveTable(output));
  return EXIT.fine;
}
