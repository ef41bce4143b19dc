import type { RunResult } from "../batch/output.js";
import { run } from "../batch/run.js";
import { runCsv } from "../report/csv.js";
import { toJson } from "../report/json.js";
import { pointText, runTable, subjectText } from "../report/table.js";
import { EXIT } from "./exit.js";
import type { RunFlags } from "./flags.js";
import { loadAndWarn, warn } from "./input.js";
import { durationText, type ProgressBar, startProgressBar } from "./progress-bar.js";

export async function runCommand(paths: readonly string[], flags: RunFlags): Promise<number> {
  const { set: _set, at: _at, top: _top, json, csv, strict: _strict, ...options } = flags;
  let bar: ProgressBar | undefined;
  process.once("SIGINT", () => {
    bar?.stop();
    process.stderr.write("interrupted\n");
    process.exit(EXIT.interrupted);
  });
  const scenarios = await loadAndWarn(paths, flags);
  if (process.stderr.isTTY) bar = startProgressBar();
  const output = await run(scenarios, { ...options, onProgress: bar?.update }).finally(bar?.stop);

  process.stdout.write(json ? toJson(output) : csv ? runCsv(output) : runTable(output));
  for (const { name, results } of output.scenarios) {
    for (const result of results)
      if (result.warning) warn(`${pointText(name, result)}: ${subjectText(result)}: ${result.warning}`);
  }
  if (bar) process.stderr.write(`done in ${durationText(process.uptime())}\n`);
  const failed = output.scenarios.some(({ results }) => results.some((result) => fails(result, flags)));
  return failed ? EXIT.disagrees : EXIT.fine;
}

function fails(
  { references, precisionReached, warning }: RunResult,
  { strict, replicas, precision }: RunFlags,
): boolean {
  if (references.some(({ verdict }) => verdict === "disagrees" || (strict && verdict === "inconclusive"))) return true;
  // A fixed count takes the place of the precision, unless both were asked for.
  const precisionAsked = replicas === undefined || precision !== undefined;
  return strict === true && (precisionAsked ? !precisionReached : warning !== undefined);
}
