import { LIMITS } from "../limits.js";
import { quote } from "../problems.js";
import type { Definition } from "./definitions.js";
import { definedAs, type Expressions, type Value } from "./expressions.js";
import { type Element, partsOf, refuse } from "./xml.js";

/** A scenario's component. Its formulas can be written only once every event has been read. */
export interface Draft {
  /** It has its probability at the mission time in place of its course over time. */
  readonly atOneTime: boolean;
  write(): object;
}

export function constantDraft(probability: number, atOneTime = false): Draft {
  // A probability below the least number of a scenario is 0 for every purpose.
  return { atOneTime, write: () => ({ failedAtStart: probability < LIMITS.smallest ? 0 : probability }) };
}

export function probabilityOf(body: Element, scope: readonly string[], expressions: Expressions): Value {
  const result = expressions.evaluate(body, scope);
  if (result.value >= 0 && result.value <= 1) return result;
  return refuse(body, `a probability must be from 0 to 1, but this is ${result.value}`);
}

export function basicEvent({ element, name, scope }: Definition, expressions: Expressions): Draft {
  const [body] = partsOf(element, 0, 1);
  if (!body) refuse(element, `the basic event ${quote(name)} has no probability`);
  const result = probabilityOf(body, scope, expressions);
  const { element: law, operands } = definedAs(result);
  const using = (values: readonly Value[], make: (...formulas: (string | number)[]) => object): Draft => {
    for (const value of operands) if (result.timed && !values.includes(value)) expressions.freeze(value);
    for (const value of values) expressions.prepare(value);
    return { atOneTime: false, write: () => make(...values.map((value) => expressions.formula(value))) };
  };
  if (!result.timed) return using([result], (failedAtStart) => ({ failedAtStart }));

  const given = operands.slice(0, -1);
  const clock = operands.length > 0 ? definedAs(operands[operands.length - 1]) : undefined;
  const followsTime =
    clock?.element.tag === "system-mission-time" &&
    clock.element.attributes.unit !== "years" &&
    !given.some(({ timed }) => timed);
  const [a, b, c] = given;
  switch (followsTime && `${law.tag} ${operands.length}`) {
    case "exponential 2":
      return using(given, (rate) => ({ failure: { rate } }));
    case "GLM 4":
      return using(given, (failedAtStart, rate, repair) => ({
        failedAtStart,
        failure: { rate },
        repair: { rate: repair },
      }));
    case "Weibull 4":
      if (c.value > 0 || b.value < LIMITS.leastWeibullShape) break;
      return using([a, b], (scale, shape) => ({ failure: { weibull: { shape, scale } } }));
    case "periodic-test 4":
    case "periodic-test 5": {
      const [period, first] = given.slice(-2);
      const tests = (clock as Value).value / period.value;
      // A scenario's tests fall on multiples of their period, and it looks at the system just after a test.
      if ((first.value !== 0 && first.value !== period.value) || Math.abs(tests - Math.round(tests)) <= 1e-9 * tests)
        break;
      if (first.value !== 0) expressions.freeze(period);
      return using(given.slice(0, -1), (rate, ...rest) => ({
        failure: { rate },
        coverage: 0,
        uncovered: { disables: "none", detection: { every: rest.at(-1) } },
        repair: rest.length === 1 ? { fixed: 0 } : { rate: rest[0] },
      }));
    }
  }
  return constantDraft(expressions.freeze(result), true);
}
