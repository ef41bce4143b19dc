import type { RedundancyMode } from "../models/redundancy-mode.js";
import { atLeast, contained, type Odds, parallel, series } from "./odds.js";
import type { UnitOdds } from "./unit.js";

/**
 * Hong and Kim: 1 − (1 − R_TMR)^i (1 − R_duplex)^j (1 − r)^k, where R_TMR = R_voter (3r² − 2r³) and
 * R_duplex = R_comparator R_selector (r² + 2 c r (1 − r)).
 */
export function redundancyModeOdds(mode: RedundancyMode, unit: UnitOdds): Odds {
  const kinds: Odds[] = [];
  if (mode.tmr > 0) {
    const tmr = series(unit("voters", mode.voters), atLeast(2, 3, unit("modules", mode.modules)));
    kinds.push(atLeast(1, mode.tmr, tmr));
  }
  if (mode.duplex > 0) {
    const module = unit("modules", { ...mode.modules, coverage: mode.duplexCoverage, disables: "system" });
    const duplex = series(
      unit("comparators", mode.comparators),
      unit("selectors", mode.selectors),
      contained(atLeast(1, 2, module)),
    );
    kinds.push(atLeast(1, mode.duplex, duplex));
  }
  if (mode.simplex > 0) kinds.push(atLeast(1, mode.simplex, unit("modules", mode.modules)));
  return parallel(...kinds);
}
