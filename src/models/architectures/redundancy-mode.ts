import type { Behaviour, Graph } from "../model.js";
import { allOf, atLeast, Builder, range } from "./builder.js";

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
  const parts = new Builder();
  const tmr = range(mode.tmr).map((unit) =>
    parts.block(
      `tmr.${unit + 1}`,
      allOf([parts.pool("modules", mode.modules, 3, 2), parts.pool("voters", mode.voters)]),
    ),
  );
  const duplex = range(mode.duplex).map((unit) => {
    const pair = parts.pool(
      "modules",
      { ...mode.modules, coverage: mode.duplexCoverage, disables: parts.blocks.length },
      2,
    );
    const helpers = [parts.pool("comparators", mode.comparators), parts.pool("selectors", mode.selectors)];
    return parts.block(`duplex.${unit + 1}`, allOf([pair, ...helpers]));
  });
  const simplex = range(mode.simplex).map((unit) =>
    parts.block(`simplex.${unit + 1}`, parts.pool("modules", mode.modules)),
  );
  return parts.graph(atLeast(1, [...tmr, ...duplex, ...simplex]), mode.crews);
}
