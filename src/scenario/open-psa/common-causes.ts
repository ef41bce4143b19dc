import { count } from "../limits.js";
import { unknown } from "../problems.js";
import type { CauseGroup, Definition } from "./definitions.js";
import { constantDraft, type Draft, probabilityOf } from "./events.js";
import type { Expressions } from "./expressions.js";
import { attribute, type Element, partsOf, refuse, wholeIn } from "./xml.js";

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
