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

/** At least `need` of `count` independent copies: Σ C(n, i) up^i down^(n − i) over i ≥ need. */
export function atLeast(need: number, count: number, { up, down, missed }: Odds): Odds {
  if (up + down === 0) return { up: 0, down: 0, missed: 1 };
  // Terms are built outwards from the largest and scaled at the end, so nothing overflows for a large count.
  const mode = Math.min(count, Math.floor((count + 1) * (up / (up + down))));
  let enough = 0;
  let tooFew = 0;
  const add = (working: number, term: number): void => {
    if (working >= need) enough += term;
    else tooFew += term;
  };
  add(mode, 1);
  for (let working = mode + 1, term = 1; working <= count && term > NEGLIGIBLE; working++) {
    term *= ((count - working + 1) * up) / (working * down);
    add(working, term);
  }
  for (let working = mode - 1, term = 1; working >= 0 && term > NEGLIGIBLE; working--) {
    term *= ((working + 1) * down) / ((count - working) * up);
    add(working, term);
  }
  const logNoneMissed = count * (missed < 0.5 ? Math.log1p(-missed) : Math.log(up + down));
  const scale = Math.exp(logNoneMissed) / (enough + tooFew);
  return { up: enough * scale, down: tooFew * scale, missed: 0 - Math.expm1(logNoneMissed) };
}

const NEGLIGIBLE = 1e-305;
