import erfc from "@stdlib/math-base-special-erfc";
import gammaln from "@stdlib/math-base-special-gammaln";
import type { Law } from "../models/law.js";

/** Times that agree to 12 digits are one instant. */
export const SAME_INSTANT = 1 + 1e-12;

/** The probabilities that a law started at time 0 has ended by `time`, and that it has not. */
export function endedBy(law: Law | undefined, time: number): [ended: number, running: number] {
  const fromHazard = (hazard: number): [number, number] => [0 - Math.expm1(-hazard), Math.exp(-hazard)];
  const clamp = (value: number): number => Math.min(1, Math.max(0, value));
  switch (law?.kind) {
    case undefined:
      return [0, 1];
    case "exponential":
      return fromHazard(law.rate * time);
    case "observed":
      // The predictive law of one unit: (T / (T + t))^shape.
      return fromHazard(law.shape * Math.log1p(time / law.exposure));
    case "weibull":
      return fromHazard(Math.exp(law.shape * Math.log(time / law.scale)));
    case "lognormal": {
      const deviate = Math.log(time / law.median) / (law.sigma * Math.SQRT2);
      return [erfc(-deviate) / 2, erfc(deviate) / 2];
    }
    case "uniform":
      return [clamp((time - law.low) / (law.high - law.low)), clamp((law.high - time) / (law.high - law.low))];
    case "fixed":
    case "every":
      return time * SAME_INSTANT >= (law.kind === "fixed" ? law.duration : law.period) ? [1, 0] : [0, 1];
  }
}

export function meanOf(law: Exclude<Law, { kind: "every" | "observed" }>): number {
  switch (law.kind) {
    case "exponential":
      return 1 / law.rate;
    case "weibull":
      return law.scale * Math.exp(gammaln(1 + 1 / law.shape));
    case "lognormal":
      return law.median * Math.exp((law.sigma * law.sigma) / 2);
    case "uniform":
      return (law.low + law.high) / 2;
    case "fixed":
      return law.duration;
  }
}
