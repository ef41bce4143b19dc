import type { Scenario } from "../scenario/load.js";
import { FALSE_ALARM } from "../stats/verdict.js";
import type { Estimator } from "./estimator.js";
import type { Executor } from "./executor.js";
import { addFailureShares } from "./failure-shares.js";
import { type RunOptions, type Settings, settingsOf } from "./options.js";
import type { RunOutput } from "./output.js";
import { planScenario } from "./plan.js";
import { WorkerPool } from "./pool.js";
import { resultOf } from "./result.js";
import type { Workplace } from "./stage.js";

/** Simulates the scenarios on worker threads, and checks each result against its references. */
export async function run(scenarios: Scenario | readonly Scenario[], options: RunOptions = {}): Promise<RunOutput> {
  const settings = settingsOf(options);
  settings.signal?.throwIfAborted();
  return runOn(new WorkerPool(settings.workers), [scenarios].flat(), settings);
}

/** Closes the executor when it is done. */
export async function runOn(
  executor: Executor,
  scenarios: readonly Scenario[],
  settings: Settings,
): Promise<RunOutput> {
  const { signal, maxTime } = settings;
  let outOfTime = false;
  const stop = (): void => void executor.close();
  const timeUp = (): void => {
    outOfTime = true;
    stop();
  };
  const timer = maxTime === undefined ? undefined : setTimeout(timeUp, 1000 * maxTime);
  signal?.addEventListener("abort", stop);
  try {
    const plans = scenarios.map((scenario) => planScenario(scenario, settings));
    const orders = plans.flat();
    await sampleAll([...new Set(orders.map(({ estimator }) => estimator))], executor, settings, () => outOfTime);
    signal?.throwIfAborted();

    const checks = orders.flatMap(({ candidates }) => candidates).filter(({ kind }) => kind !== "approximation").length;
    const falseAlarm = FALSE_ALARM / Math.max(1, checks);
    const results = plans.map((plan) =>
      plan.map((order) => resultOf(order, order.estimator.sample(order.index), settings, falseAlarm)),
    );
    if (settings.importance) {
      const workplace = { executor, isOutOfTime: () => outOfTime, onChunk: () => {} };
      for (const [index, scenario] of scenarios.entries())
        await addFailureShares(scenario, results[index], settings, workplace);
      signal?.throwIfAborted();
    }
    return {
      format: 1,
      scenarios: scenarios.map(({ name }, index) => ({ name, seed: settings.seed, results: results[index] })),
    };
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
    await executor.close();
  }
}

/** All pilots come first, so that progress is known for the whole batch. */
async function sampleAll(
  estimators: readonly Estimator[],
  executor: Executor,
  settings: Settings,
  isOutOfTime: () => boolean,
): Promise<void> {
  const { onProgress, maxTime = Infinity } = settings;
  const started = performance.now();
  let replicas = 0;
  let planned = 0;
  let done = 0;
  const workplace = (counted: boolean): Workplace => ({
    executor,
    isOutOfTime,
    onChunk: (more, steps) => {
      replicas += more;
      if (counted) done += steps;
      const byTime = (performance.now() - started) / (1000 * maxTime);
      // Later looks are not in the plan, so only the end of the run may say 1.
      onProgress?.({ fraction: Math.min(0.999, Math.max(done && done / planned, byTime)), replicas });
    },
  });
  await inParallel(estimators, executor.width, async (estimator) => {
    const steps = await estimator.pilot(workplace(false));
    planned += steps;
  });
  await inParallel(estimators, executor.width, (estimator) => estimator.finish(workplace(true)));
  onProgress?.({ fraction: 1, replicas });
}

async function inParallel<Item>(
  items: readonly Item[],
  width: number,
  action: (item: Item) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  const lane = async (): Promise<void> => {
    for (const item of queue) await action(item);
  };
  await Promise.all(Array.from({ length: width }, lane));
}
