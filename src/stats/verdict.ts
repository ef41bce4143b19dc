import { type Interval, replicasFor, spreadOf } from "./interval.js";
import { type Prior, scaleOf } from "./prior.js";
import type { Tally } from "./tally.js";

/** The probability that one command wrongly says `disagrees`, shared equally among its checks. */
export const FALSE_ALARM = 0.001;
/** Two-sided, so that a formula that is off by the tolerance `agrees` with probability at most 0.001. */
export const AGREEMENT_RISK = 0.002;

export type Verdict = "agrees" | "disagrees" | "inconclusive" | "approximates";

/** A claim that the quantity lies in [low, high]: one point for an exact formula, a half-line for a bound. */
export interface Claim {
  readonly low: number;
  readonly high: number;
  /** The rounding error that the claim's arithmetic may carry. */
  readonly slack: number;
}

export interface Evidence {
  /** At this check's share of `FALSE_ALARM`. */
  readonly toReject: Interval;
  /** At `AGREEMENT_RISK`. */
  readonly toAccept: Interval;
  readonly probability: boolean;
}

export function judge(claim: Claim, { toReject, toAccept, probability }: Evidence, tolerance: number): Verdict {
  if (toReject.estimate === null || toReject.doubt) return "inconclusive";
  const low = claim.low - claim.slack;
  const high = claim.high + claim.slack;
  if (high < toReject.low || low > toReject.high) return "disagrees";
  if (toReject.name === "certain") return "agrees";
  const isNear = (truth: number): boolean => Math.max(low - truth, truth - high) <= tolerance * scaleOf(truth, probability);
  return isNear(toAccept.low) && isNear(toAccept.high) ? "agrees" : "inconclusive";
}

/** About how many replicas would settle an inconclusive check of `value`, if that can be told. */
export function replicasToDecide(value: number, tally: Tally, prior: Prior, tolerance: number): number | undefined {
  if (tally.count === 0) return undefined;
  const seen = spreadOf(tally, prior);
  const claimed = scaleOf(value, prior.probability);
  const scale = prior.binary && claimed > 0 ? claimed : seen.scale;
  if (scale === 0) return undefined;
  // Half the tolerance is left for the distance between the estimate and the truth.
  const replicas = replicasFor({ ...seen, scale }, prior, (tolerance * scale) / 2, AGREEMENT_RISK);
  return Math.ceil(Math.max(replicas, 2 * tally.count));
}
