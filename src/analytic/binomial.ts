const NEGLIGIBLE = 1e-305;

/** Probabilities of consecutive counts from `first` on. Those left out on either side underflow. */
export interface Counts {
  readonly first: number;
  readonly terms: readonly number[];
}

/**
 * The number of successes among `count` trials with odds `success` : `failure`. Terms are built outwards from
 * the largest and scaled at the end, so nothing overflows for a large count.
 */
export function binomial(count: number, success: number, failure: number): Counts {
  const mode = Math.min(count, Math.floor((count + 1) * (success / (success + failure))));
  const terms = [1];
  for (let at = mode - 1, term = 1; at >= 0 && term > NEGLIGIBLE; at--) {
    term *= ((at + 1) * failure) / ((count - at) * success);
    terms.push(term);
  }
  const first = mode - terms.length + 1;
  terms.reverse();
  for (let at = mode + 1, term = 1; at <= count && term > NEGLIGIBLE; at++) {
    term *= ((count - at + 1) * success) / (at * failure);
    terms.push(term);
  }
  const total = terms.reduce((sum, term) => sum + term);
  return { first, terms: terms.map((term) => term / total) };
}

/** The probabilities of the counts 0, 1, 2, … */
export function dense({ first, terms }: Counts): number[] {
  return [...new Array<number>(first).fill(0), ...terms];
}

/** The probability of a count from `low` to `high`. */
export function between({ first, terms }: Counts, low: number, high = Infinity): number {
  let sum = 0;
  for (let at = Math.max(0, low - first); at < terms.length && at + first <= high; at++) sum += terms[at];
  return sum;
}

/** The distribution of the sum of two independent counts. */
export function convolve(a: readonly number[], b: readonly number[]): number[] {
  const sums = new Array<number>(a.length + b.length - 1).fill(0);
  for (let i = 0; i < a.length; i++) for (let j = 0; a[i] !== 0 && j < b.length; j++) sums[i + j] += a[i] * b[j];
  return sums;
}
