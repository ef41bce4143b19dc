import * as z from "zod";
import { type Amount, common, literal } from "./formula/amount.js";
import type { Scope } from "./formula/evaluate.js";
import { count, LIMITS } from "./limits.js";
import { asParameter } from "./parameters.js";
import { type Finding, Refusal } from "./problems.js";
import { check, converted, mapping, oneOf } from "./schema/check.js";
import { finite, formula, readWhole } from "./schema/numbers.js";

/** The values of the swept parameters at one point. Null stands for an axis that is at fault. */
export type Assignment = ReadonlyMap<string, Amount | null>;

/** Every combination of the axes, the first one slowest. */
export function sweepPoints(axes: readonly [string, unknown][], scope: Scope, findings: Finding[]): Assignment[] {
  let points: Assignment[] = [new Map()];
  const schema = axes.length > 0 ? axisSchema(scope) : z.never();
  for (const [name, written] of axes) {
    const values: (Amount | null)[] = check(schema, written, ["sweep", name], findings)?.map(asParameter) ?? [null];
    if (points.length * values.length > LIMITS.sweepPoints) {
      findings.push({
        path: ["sweep", name],
        message: `the sweep has more than the limit of ${count(LIMITS.sweepPoints)} points`,
      });
      return [new Map(axes.map(([each]) => [each, null]))];
    }
    points = points.flatMap((point) => values.map((value) => new Map(point).set(name, value)));
  }
  return points;
}

export function axisSchema(scope: Scope): z.ZodType<Amount[]> {
  const amount = converted(formula, (source) => finite(source, scope));
  const keys = {
    from: amount,
    to: amount,
    steps: converted(formula, (source) => readWhole(source, scope, 2, LIMITS.sweepPoints)),
    scale: oneOf("scale", ["linear", "log"]).optional(),
  };
  const range = converted(mapping(keys), ({ from, to, steps, scale }) => {
    if (scale === "log" && (from.value <= 0 || to.value <= 0))
      throw new Refusal("a log scale needs ends above 0", "scale");
    return Array.from({ length: steps }, (_, step) => {
      const share = step / (steps - 1);
      const between =
        scale === "log"
          ? from.value * Math.exp(share * Math.log(to.value / from.value))
          : from.value * (1 - share) + to.value * share;
      // Rounding gives 0.001 and not 0.0010000000000000002.
      const value = step === 0 ? from.value : share === 1 ? to.value : Number(between.toPrecision(13));
      return literal(value, common(from.dimension, to.dimension));
    });
  });
  return z.union([z.array(amount).min(1), range]);
}
