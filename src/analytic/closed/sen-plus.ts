import { binomial } from "../binomial.js";
import { notCovered } from "./formula.js";
import { ALWAYS_DOWN, either, every, type Odds, parallel, series } from "./odds.js";
import { countsByCover, coverLimits, halfSize, LARGEST_COUNTED } from "./switch-trees.js";

// In every function here, `unit` is a switch that cannot miss a fault. The N outer switches must all work.

export function fullAccess(size: number, unit: Odds): Odds {
  if (size > LARGEST_COUNTED) notCovered(`full access above ${LARGEST_COUNTED}x${LARGEST_COUNTED}`);
  const half = halfSize(size);
  const cases = countsByCover(size).flatMap((counts, faults) =>
    counts.flatMap((count, covered) =>
      count > 0 ? [[count * unit.down ** faults * unit.up ** (half - faults), every(covered, unit)] as const] : [],
    ),
  );
  return series(every(size, unit), either(cases));
}

export function terminalAccess(size: number, unit: Odds): Odds {
  const path = every(Math.log2(size) - 1, unit);
  return series(every(2, unit), parallel(path, path));
}

/** The input's paths form the same binary tree in both halves. Below a failed switch, its mirror's tree must be whole. */
export function broadcastAccess(size: number, unit: Odds): Odds {
  let below = parallel(unit, unit);
  for (let depth = 2; depth < Math.log2(size); depth++) {
    const { up, down } = unit;
    below = either([
      [up * up, series(below, below)],
      [2 * up * down, every(2 ** depth - 2, unit)],
      [down * down, ALWAYS_DOWN],
    ]);
  }
  return series(every(1 + size / 2, unit), below);
}

/** One whole half is enough. */
export function diagramLowerBound(size: number, unit: Odds): Odds {
  const half = every(halfSize(size), unit);
  return series(every(size, unit), parallel(half, half));
}

/** No switch may fail together with its mirror. */
export function diagramUpperBound(size: number, unit: Odds): Odds {
  return series(every(size, unit), every(halfSize(size), parallel(unit, unit)));
}

/**
 * With k faults in one half and j in the other, the j must avoid the switches that the k cover, and the other way
 * round. Each view bounds the share of such sets that keep access, and the tighter of the two is taken.
 */
export function coefficientBound(side: "lower" | "upper", size: number, unit: Odds): Odds {
  const half = halfSize(size);
  const { first, terms } = binomial(half, unit.down, unit.up);
  const logShares = terms.map((_, index) => {
    const covered = coverLimits(size, first + index)[side === "lower" ? 1 : 0];
    const logs = [0];
    for (let placed = 0; logs.length < first + terms.length; placed++)
      logs.push(logs[placed] + Math.log1p(-Math.min(1, covered / (half - placed))));
    return logs;
  });
  let up = 0;
  let down = 0;
  for (const [k, chanceOfK] of terms.entries()) {
    for (const [j, chanceOfJ] of terms.entries()) {
      const log = Math[side === "lower" ? "max" : "min"](logShares[k][first + j], logShares[j][first + k]);
      up += chanceOfK * chanceOfJ * Math.exp(log);
      down -= chanceOfK * chanceOfJ * Math.expm1(log);
    }
  }
  return series(every(size, unit), { up, down, missed: 0 });
}
