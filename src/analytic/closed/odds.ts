import { between, binomial } from "../binomial.js";

/**
 * The three ways in which a part can stand. They sum to 1, and each is computed from products and sums of
 * positive terms, so a tiny one keeps its relative accuracy.
 */
export interface Odds {
  readonly up: number;
  readonly down: number;
  /** A missed fault in the part has disabled what contains it. */
  readonly missed: number;
}

const missedInEither = (a: Odds, b: Odds): number => a.missed + (a.up + a.down) * b.missed;

export function series(...parts: Odds[]): Odds {
  return parts.reduce((a, b) => ({
    up: a.up * b.up,
    down: a.down * (b.up + b.down) + a.up * b.down,
    missed: missedInEither(a, b),
  }));
}

export function parallel(...parts: Odds[]): Odds {
  return parts.reduce((a, b) => ({
    up: a.up * (b.up + b.down) + a.down * b.up,
    down: a.down * b.down,
    missed: missedInEither(a, b),
  }));
}

/** The part as seen from outside, when a missed fault disables only the part itself. */
export function contained({ up, down, missed }: Odds): Odds {
  return { up, down: down + missed, missed: 0 };
}

export const ALWAYS_UP: Odds = { up: 1, down: 0, missed: 0 };

/**
 * The odds of a structure of `count` independent units. Given that none has missed a fault they are still
 * independent, so `structure` gets the odds of one on that condition.
 */
export function unlessMissed(count: number, { up, down, missed }: Odds, structure: (unit: Odds) => Odds): Odds {
  if (count === 0) return structure(ALWAYS_UP);
  if (up + down === 0) return { up: 0, down: 0, missed: 1 };
  const logNone = count * (missed < 0.5 ? Math.log1p(-missed) : Math.log(up + down));
  const none = Math.exp(logNone);
  const given = structure({ up: up / (up + down), down: down / (up + down), missed: 0 });
  return { up: none * given.up, down: none * given.down, missed: none * given.missed - Math.expm1(logNone) };
}

/** At least `need` of `count` independent copies: Σ C(n, i) up^i down^(n − i) over i ≥ need. */
export function atLeast(need: number, count: number, unit: Odds): Odds {
  return unlessMissed(count, unit, (given) => {
    if (need === count) return every(count, given);
    const working = binomial(count, given.up, given.down);
    return { up: between(working, need), down: between(working, 0, need - 1), missed: 0 };
  });
}

/** All of `count` independent copies of a part that cannot miss a fault. */
export function every(count: number, { up, down }: Odds): Odds {
  const log = count && count * (down < 0.5 ? Math.log1p(-down) : Math.log(up));
  return { up: Math.exp(log), down: 0 - Math.expm1(log), missed: 0 };
}

/** The odds that are `cases[i][1]` with probability `cases[i][0]`. */
export function either(cases: readonly (readonly [number, Odds])[]): Odds {
  const sum = (side: keyof Odds): number => cases.reduce((total, [chance, odds]) => total + chance * odds[side], 0);
  return { up: sum("up"), down: sum("down"), missed: sum("missed") };
}

export const ALWAYS_DOWN: Odds = { up: 0, down: 1, missed: 0 };
