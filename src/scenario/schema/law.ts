import { z } from "zod";
import type { Law } from "../../models/law.js";
import { LIMITS } from "../limits.js";
import { Refusal } from "../problems.js";
import { converted, mapping } from "./check.js";
import type { Numbers } from "./numbers.js";

/** A rate of 0 gives `never`, which differs from an absent key only in that the user wrote it. */
export type WrittenLaw = Law | "never";

export function lawOf(law: WrittenLaw | undefined): Law | undefined {
  return law === "never" ? undefined : law;
}

const fixed = (duration: number): Law => ({ kind: "fixed", duration });

function bareLaw(input: unknown): string {
  if (typeof input !== "number" && typeof input !== "string")
    return "expected a law, such as { rate: 1e-4 } or { mean: 4 h }";
  return `a bare value could be a rate or a time; write { rate: ${input} } or { mean: ${input} }`;
}

export function lawSchema(numbers: Numbers): z.ZodType<WrittenLaw> {
  const { leastWeibullShape, largestLognormalSigma } = LIMITS;
  const shape = numbers.number(
    "number",
    (value) => value >= leastWeibullShape,
    `must be at least ${leastWeibullShape}`,
  );
  const sigma = numbers.number(
    "number",
    (value) => value >= 0 && value <= largestLognormalSigma,
    `must be from 0 to ${largestLognormalSigma}`,
  );
  const forms = {
    rate: converted(numbers.rate, (rate): WrittenLaw => (rate > 0 ? { kind: "exponential", rate } : "never")),
    mean: converted(numbers.time, (mean): Law => (mean > 0 ? { kind: "exponential", rate: 1 / mean } : fixed(0))),
    weibull: converted(mapping({ shape, scale: numbers.positiveTime }), (law): Law => ({ kind: "weibull", ...law })),
    lognormal: converted(
      mapping({ median: numbers.positiveTime, sigma }),
      (law): Law => (law.sigma > 0 ? { kind: "lognormal", ...law } : fixed(law.median)),
    ),
    fixed: converted(numbers.time, fixed),
    uniform: converted(z.array(numbers.time), (ends): Law => {
      const [low, high] = ends;
      if (ends.length !== 2) throw new Refusal("expected two times: [low, high]");
      if (low > high) throw new Refusal(`the low end, ${low}, is above the high end, ${high}`);
      return low < high ? { kind: "uniform", low, high } : fixed(low);
    }),
    every: converted(numbers.positiveTime, (period): Law => ({ kind: "every", period })),
  };
  const optional = Object.fromEntries(Object.entries(forms).map(([key, form]) => [key, form.optional()]));
  return converted(mapping(optional, bareLaw), (written) => {
    const laws = Object.values(written).filter((law) => law !== undefined);
    if (laws.length !== 1) throw new Refusal(`a law has exactly one of the keys ${Object.keys(forms).join(", ")}`);
    return laws[0];
  });
}
