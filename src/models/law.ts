/**
 * How long until something happens, in hours. "Never" is the absence of a law, so a rate is always
 * positive, and a law without spread is always `fixed`.
 */
export type Law =
  | { readonly kind: "exponential"; readonly rate: number }
  | { readonly kind: "weibull"; readonly shape: number; readonly scale: number }
  | { readonly kind: "lognormal"; readonly median: number; readonly sigma: number }
  | { readonly kind: "uniform"; readonly low: number; readonly high: number }
  | { readonly kind: "fixed"; readonly duration: number }
  | { readonly kind: "every"; readonly period: number }
  /** Exponential, with a rate drawn once a replica from Gamma(shape, exposure), for the group or for each unit. */
  | { readonly kind: "observed"; readonly shape: number; readonly exposure: number; readonly perUnit: boolean };

export const AT_ONCE: Law = { kind: "fixed", duration: 0 };

export function isInstant(law: Law | undefined): boolean {
  return law?.kind === "fixed" && law.duration === 0;
}

export function isDeterministic(law: Law): boolean {
  return law.kind === "fixed" || law.kind === "every";
}

/** True for an exponential law and for "never": neither depends on how long it has been running. */
export function isMemoryless(law: Law | undefined): boolean {
  return law === undefined || law.kind === "exponential";
}
