import type { RedundancyMode } from "../../models/architectures/redundancy-mode.js";
import type { Signal } from "../../models/measure.js";
import { exact, type Formula, type Moment } from "./formula.js";
import { overSharedRates } from "./mixture.js";
import { atLeast, contained, type Odds, parallel, series } from "./odds.js";
import { unitOdds } from "./unit.js";

export function redundancyModeFormulas(mode: RedundancyMode, signal: Signal): Formula[] {
  const parts = [mode.modules, mode.voters, mode.comparators, mode.selectors];
  const at = (moment: Moment): Odds =>
    overSharedRates(parts, ([modules, voters, comparators, selectors]) =>
      modeOdds({ ...mode, modules, voters, comparators, selectors }, moment),
    );
  return signal.kind === "down" ? [exact(at)] : [];
}

/**
 * Hong and Kim, eq. 7: 1 − (1 − R_TMR)^i (1 − R_duplex)^j (1 − r)^k, where R_TMR = R_voter (3r² − 2r³) and
 * R_duplex = R_comparator R_selector (r² + 2 c r (1 − r)).
 */
function modeOdds(mode: RedundancyMode, moment: Moment): Odds {
  const unit = (name: "modules" | "voters" | "comparators" | "selectors"): Odds => unitOdds(name, mode[name], moment);
  const kinds: Odds[] = [];
  if (mode.tmr > 0) kinds.push(atLeast(1, mode.tmr, series(unit("voters"), atLeast(2, 3, unit("modules")))));
  if (mode.duplex > 0) {
    const module = unitOdds("modules", { ...mode.modules, coverage: mode.duplexCoverage, disables: "system" }, moment);
    kinds.push(
      atLeast(1, mode.duplex, series(unit("comparators"), unit("selectors"), contained(atLeast(1, 2, module)))),
    );
  }
  if (mode.simplex > 0) kinds.push(atLeast(1, mode.simplex, unit("modules")));
  return parallel(...kinds);
}
