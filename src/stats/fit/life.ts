/** `count` units that failed at this time, or that were still working then. */
export interface Life {
  readonly time: number;
  readonly failed: boolean;
  readonly count: number;
}

/** All that an exponential law can learn from lives. */
export interface Totals {
  readonly failures: number;
  /** The total time on test. */
  readonly exposure: number;
}

export function totalsOf(lives: readonly Life[]): Totals {
  return {
    failures: lives.reduce((sum, { failed, count }) => sum + (failed ? count : 0), 0),
    exposure: lives.reduce((sum, { time, count }) => sum + time * count, 0),
  };
}
