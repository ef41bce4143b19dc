import { settingsOf } from "../batch/options.js";
import type { RunResult } from "../batch/output.js";
import { runCsv } from "../report/csv.js";
import { toJson } from "../report/json.js";
import { pointText, runTable, subjectText } from "../report/table.js";
import { printable } from "../report/text.js";
import { run } from "../run.js";
import { pointsOf, sourceOf } from "../scenario/load.js";
import { EXIT } from "./exit.js";
import type { RunFlags } from "./flags.js";
import { loadAndWarn, warn } from "./input.js";
import { durationText, type ProgressBar, startProgressBar, startProgressLog } from "./progress-bar.js";

const MANY_POINTS = 1000;

export async function runCommand(paths: readonly string[], flags: RunFlags): Promise<number> {
  const { set: _set, at: _at, top: _top, json, csv, strict: _strict, report, ...options } = flags;
  let bar: ProgressBar | undefined;
  const stopping = new AbortController();
  process.on("SIGINT", () => {
    if (stopping.signal.aborted) return;
    bar?.stop();
    process.stderr.write(flags.out === undefined ? "interrupted\n" : "interrupted; the same command resumes\n");
    // Only a cluster has anything to tidy: the jobs that it has queued.
    if (flags.redis === undefined) process.exit(EXIT.interrupted);
    process.exitCode = EXIT.interrupted;
    stopping.abort();
  });
  const scenarios = await loadAndWarn(paths, flags);
  if (scenarios.flatMap(pointsOf).length > MANY_POINTS) {
    // V8 would let the garbage of finished points grow to three times the size of all that is still needed.
    (await import("node:v8")).setFlagsFromString("--heap-growing-percent=50");
  }
  const reporter = report === undefined ? undefined : { path: report, ...(await import("./report.js")) };
  reporter?.checkReportPath(reporter.path, flags.out);
  bar = process.stderr.isTTY ? startProgressBar() : startProgressLog();
  const onWarning = (message: string): void => bar?.around(() => warn(message));
  const output = await run(scenarios, { ...options, onProgress: bar.update, onWarning, signal: stopping.signal })
    .catch((error) => (stopping.signal.aborted ? process.exit(EXIT.interrupted) : Promise.reject(error)))
    .finally(bar.stop);

  process.stdout.write(json ? toJson(output) : csv ? runCsv(output) : runTable(output));
  const errors = new Set<string>();
  for (const { name, results } of output.scenarios) {
    for (const result of results) {
      if (result.warning) warn(`${pointText(name, result)}: ${subjectText(result)}: ${result.warning}`);
      if (result.error !== undefined)
        errors.add(`error: ${printable(`${pointText(name, result)}: ${result.error}`)}\n`);
    }
  }
  if (flags.compare && !output.scenarios.some(({ results }) => results.some(({ difference }) => difference))) {
    warn("nothing was compared: no point shares a measure and a time with the first");
  }
  if (reporter) {
    const { decisiveOf } = await import("../batch/folder/stored.js");
    const isPartial =
      errors.size > 0 ||
      output.scenarios.some(({ results }) => results.some(({ warning }) => warning?.includes("time limit")));
    const [sources, settings] = [scenarios.map(sourceOf), decisiveOf(settingsOf(options))];
    reporter.writeReport(reporter.path, {
      output,
      sources,
      scenarioOf: (place) => scenarios[place],
      settings,
      isPartial,
    });
  }
  if (errors.size > 0) {
    process.stderr.write([...errors].join(""));
    return EXIT.stopped;
  }
  if (process.stderr.isTTY) process.stderr.write(`done in ${durationText(process.uptime())}\n`);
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
