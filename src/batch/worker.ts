import { deserialize } from "node:v8";
import type { Chunk, Outcome, Runner } from "../sim/experiments/experiment.js";
import { runnerFor } from "../sim/runner.js";

export interface Job {
  /** The same for every chunk of one experiment. */
  readonly id: number;
  /** The serialized experiment. */
  readonly bytes: Uint8Array;
  readonly chunk: Chunk;
}

const KEPT_RUNNERS = 8;
const runners = new Map<number, Runner>();

export default function runJob({ id, bytes, chunk }: Job): Outcome {
  const runner = runners.get(id) ?? runnerFor(deserialize(bytes));
  runners.delete(id);
  runners.set(id, runner);
  if (runners.size > KEPT_RUNNERS) runners.delete(runners.keys().next().value as number);
  return runner(chunk);
}
