import type { MultipleBus } from "../models/multiple-bus.js";
import { atLeast, type Odds, series } from "./odds.js";
import type { UnitOdds } from "./unit.js";

/** Andreev and Mozharov, eq. 10: R_arbiter S_p(M, I) S_m(N, J) S_b(B, 1). */
export function multipleBusOdds({ processors, memories, buses, arbiter }: MultipleBus, unit: UnitOdds): Odds {
  const pools = series(
    atLeast(processors.need, processors.count, unit("processors", processors)),
    atLeast(memories.need, memories.count, unit("memories", memories)),
    atLeast(1, buses.count, unit("buses", buses)),
  );
  return arbiter ? series(unit("arbiter", arbiter), pools) : pools;
}
