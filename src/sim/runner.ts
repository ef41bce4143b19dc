import type { Experiment, Runner } from "./experiments/experiment.js";
import { missionRunner } from "./experiments/missions.js";
import { cycleRunner, windowRunner } from "./experiments/steady.js";

/** Builds the engine for an experiment once, to run any of its chunks in any order. */
export function runnerFor(experiment: Experiment): Runner {
  if (experiment.kind === "windows") return windowRunner(experiment);
  return experiment.kind === "cycles" ? cycleRunner(experiment) : missionRunner(experiment);
}
