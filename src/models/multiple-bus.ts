import { allOf, type Behaviour, type Graph, type Group, unitsAtLeast } from "./model.js";

interface Pool extends Behaviour {
  readonly count: number;
  readonly need: number;
}

export interface MultipleBus {
  readonly architecture: "multiple-bus";
  readonly processors: Pool;
  readonly memories: Pool;
  readonly buses: Pool;
  readonly arbiter?: Behaviour;
  readonly crews: readonly number[];
}

/** Any working bus reaches every memory, so the system is a series of k-of-n pools. */
export function buildMultipleBus({ processors, memories, buses, arbiter, crews }: MultipleBus): Graph {
  const pools = Object.entries({ processors, memories, buses });
  if (arbiter) pools.push(["arbiter", { ...arbiter, count: 1, need: 1 }]);
  const groups = pools.map(([name, { need: _need, ...pool }]): Group => ({ ...pool, name }));
  const up = allOf(pools.map(([, { need }], group) => unitsAtLeast(need, group)));
  return { kind: "graph", groups, crews, shocks: [], blocks: [], up };
}
