import {
  allOf,
  anyOf,
  type Behaviour,
  type Block,
  type Condition,
  type Graph,
  type Group,
  unitsAtLeast,
} from "./model.js";

export interface RedundancyMode {
  readonly architecture: "redundancy-mode";
  readonly tmr: number;
  readonly duplex: number;
  readonly simplex: number;
  readonly modules: Behaviour;
  /** The probability that a duplex unit finds its faulty module. A miss disables that unit only. */
  readonly duplexCoverage: number;
  readonly voters: Behaviour;
  readonly comparators: Behaviour;
  readonly selectors: Behaviour;
  readonly crews: readonly number[];
}

/** Each TMR, duplex and simplex unit is a block, and the system works while any block does. */
export function buildRedundancyMode(mode: RedundancyMode): Graph {
  const groups: Group[] = [];
  const blocks: Block[] = [];
  const part = (name: string, behaviour: Behaviour, need = 1, count = 1): Condition =>
    unitsAtLeast(need, groups.push({ ...behaviour, name, count }) - 1);

  for (let unit = 1; unit <= mode.tmr; unit++) {
    blocks.push({ name: `tmr.${unit}`, up: allOf([part("modules", mode.modules, 2, 3), part("voters", mode.voters)]) });
  }
  for (let unit = 1; unit <= mode.duplex; unit++) {
    const pair = { ...mode.modules, coverage: mode.duplexCoverage, disables: blocks.length };
    const parts = [
      part("modules", pair, 1, 2),
      part("comparators", mode.comparators),
      part("selectors", mode.selectors),
    ];
    blocks.push({ name: `duplex.${unit}`, up: allOf(parts) });
  }
  for (let unit = 1; unit <= mode.simplex; unit++) {
    blocks.push({ name: `simplex.${unit}`, up: part("modules", mode.modules) });
  }
  const up = anyOf(blocks.map((_, block) => ({ kind: "block", block })));
  return { kind: "graph", groups, crews: mode.crews, shocks: [], blocks, up };
}
