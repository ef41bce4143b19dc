import { type RunOptions, settingsOf } from "./batch/options.js";
import type { RunOutput } from "./batch/output.js";
import { checkBatch, executorFor, runOn } from "./batch/run.js";
import type { Scenario } from "./scenario/load.js";

/** Simulates the scenarios on worker threads or a cluster, and checks each result against its references. */
export async function run(scenarios: Scenario | readonly Scenario[], options: RunOptions = {}): Promise<RunOutput> {
  const [all, settings] = [[scenarios].flat(), settingsOf(options)];
  checkBatch(all, settings);
  if (settings.out === undefined) return runOn(await executorFor(settings), all, settings);

  const [{ RunFolder }, { toJson }, { runCsv }] = await Promise.all([
    import("./batch/folder/run-folder.js"),
    import("./report/json.js"),
    import("./report/csv.js"),
  ]);
  const folder = new RunFolder(settings.out, all, settings);
  const finished = folder.finished();
  if (finished) return finished;
  const executor = await executorFor(settings);
  try {
    let isCut = false;
    const output = await runOn(folder.open(executor), all, settings, () => {
      isCut = true;
    });
    const hasFailed = output.scenarios.some(({ results }) => results.some(({ error }) => error !== undefined));
    folder.finish(toJson(output), runCsv(output), !isCut && !hasFailed);
    return output;
  } finally {
    await executor.close();
    folder.close();
  }
}
