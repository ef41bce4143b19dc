import type { Behaviour, Graph } from "../model.js";
import { allOf, atLeast, Builder, type Pool, range, unitOf } from "./builder.js";

export interface MultiportMemory {
  readonly architecture: "multiport-memory";
  readonly processors: Pool;
  readonly memories: Pool;
  /** One for each memory. */
  readonly ports: Behaviour;
  readonly crews: readonly number[];
}

/** Each memory is in series with its port. Block 0, `multiprocessing`, asks for two processors. */
export function buildMultiportMemory({ processors, memories, ports, crews }: MultiportMemory): Graph {
  const parts = new Builder();
  const cpus = [{ kind: "group", group: parts.group("processors", processors, processors.count) } as const];
  const memory = parts.group("memories", memories, memories.count);
  const port = parts.group("ports", ports, memories.count);
  const usable = atLeast(
    memories.need,
    range(memories.count).map((unit) => allOf([unitOf(memory, unit), unitOf(port, unit)])),
  );
  if (processors.count > 1) parts.block("multiprocessing", allOf([atLeast(2, cpus), usable]));
  return parts.graph(allOf([atLeast(processors.need, cpus), usable]), crews);
}
