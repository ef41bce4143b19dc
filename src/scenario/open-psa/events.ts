import { count, LIMITS } from "../limits.js";
import { quote, unknown } from "../problems.js";
import type { CauseGroup, Definition } from "./definitions.js";
import { definedAs, type Expressions, type Value } from "./expressions.js";
import { attribute, type Element, partsOf, refuse, wholeIn } from "./xml.js";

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

function probabilityOf(body: Element, scope: readonly string[], expressions: Expressions): Value {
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

/** An independent event that fails these members of a common-cause group together. */
export interface Cause {
  readonly members: readonly Definition[];
  readonly draft: Draft;
}

const MOST_CAUSES = 100_000;
const MODELS = ["beta-factor", "MGL", "alpha-factor", "phi-factor"];

export function causesOf({ element, scope, members }: CauseGroup, expressions: Expressions): Cause[] {
  const model = attribute(element, "model");
  if (!MODELS.includes(model)) refuse(element, unknown("common-cause model", model, MODELS));
  const parts = partsOf(element, 3, 3);
  const part = (...tags: string[]): Element =>
    parts.find(({ tag }) => tags.includes(tag)) ?? refuse(element, `a common-cause group needs <${tags[0]}>`);
  const total = probabilityOf(partsOf(part("distribution"), 1, 1)[0], scope, expressions);

  const size = members.length;
  const lowest = model === "beta-factor" ? size : model === "MGL" ? 2 : 1;
  const factors: number[] = [];
  const list = part("factors", "factor");
  let level = lowest - 1;
  let { timed } = total;
  for (const factor of list.tag === "factor" ? [list] : partsOf(list, 1)) {
    if (factor.tag !== "factor") refuse(factor, `expected <factor>, found <${factor.tag}>`);
    level = factor.attributes.level === undefined ? level + 1 : wholeIn(factor, "level");
    if (level < lowest || level > size)
      refuse(factor, `this ${model} group has levels ${lowest} to ${size}, not ${level}`);
    if (level in factors) refuse(factor, `the factor of level ${level} is given twice`);
    const value = probabilityOf(partsOf(factor, 1, 1)[0], scope, expressions);
    factors[level] = expressions.freeze(value);
    timed ||= value.timed;
  }
  for (let each = lowest; each < factors.length; each++) {
    if (!(each in factors)) refuse(list, `the factor of level ${each} is missing`);
  }
  const sum = factors.reduce((a, b) => a + b);
  if (model === "phi-factor" && Math.abs(sum - 1) > 1e-4) refuse(list, `the phi factors must add up to 1, not ${sum}`);
  if (model === "alpha-factor" && sum === 0) refuse(list, "the alpha factors cannot all be 0");

  const causes: Cause[] = [];
  for (let failed = 1; failed <= size; failed++) {
    const share = shareOf(model, factors, failed, size);
    if (share === 0 && failed > 1) continue;
    if (causes.length + choose(size, failed) > MOST_CAUSES) {
      refuse(element, `the group expands to more than the limit of ${count(MOST_CAUSES)} events`);
    }
    const draft = constantDraft(share * expressions.freeze(total), timed);
    for (const subset of subsets(members, failed)) causes.push({ members: subset, draft });
  }
  return causes;
}

/** The probability that one given set of `failed` members fails together, over that of a member failing at all. */
function shareOf(model: string, factors: readonly number[], failed: number, size: number): number {
  const factor = (level: number): number => factors[level] ?? 0;
  if (model === "phi-factor") return factor(failed);
  if (model === "beta-factor") return failed === 1 ? 1 - factor(size) : factor(failed);
  const sets = choose(size - 1, failed - 1);
  if (model === "alpha-factor") {
    return (failed * factor(failed)) / sets / factors.reduce((sum, alpha, level) => sum + level * alpha, 0);
  }
  let share = (1 - factor(failed + 1)) / sets;
  for (let level = 2; level <= failed; level++) share *= factor(level);
  return share;
}

function choose(size: number, taken: number): number {
  let ways = 1;
  for (let step = 1; step <= Math.min(taken, size - taken); step++) ways = (ways * (size - step + 1)) / step;
  return ways;
}

function* subsets<Item>(items: readonly Item[], size: number, from = 0): Generator<Item[]> {
  if (size === 0 || size === items.length - from) yield items.slice(items.length - size);
  else {
    for (let first = from; first + size <= items.length; first++) {
      for (const rest of subsets(items, size - 1, first + 1)) yield [items[first], ...rest];
    }
  }
}
