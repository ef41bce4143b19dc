import type { Chunk, Experiment, Outcome } from "../sim/experiments/experiment.js";

/** Runs chunks somewhere. Where and when never affects an outcome. */
export interface Executor {
  /** How many chunks keep it busy. */
  readonly width: number;
  run(experiment: Experiment, chunk: Chunk): Promise<Outcome>;
  /** Stops at once. Unfinished and later chunks reject. */
  close(): Promise<void>;
}
