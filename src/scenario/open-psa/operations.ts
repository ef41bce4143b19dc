import { Refusal } from "../problems.js";

export interface Operation {
  readonly arity: readonly [least: number, most: number];
  compute(...values: number[]): number;
  /** Absent if a scenario's formulas have no such operation. */
  write?(...texts: string[]): string;
}

const sum = (...values: number[]): number => values.reduce((a, b) => a + b);
const fixed = (count: number, compute: Operation["compute"], write?: Operation["write"]): Operation => ({
  arity: [count, count],
  compute,
  write,
});
const chain = (fold: (a: number, b: number) => number, write?: Operation["write"]): Operation => ({
  arity: [1, Infinity],
  compute: (...values) => values.reduce((a, b) => fold(a, b)),
  write,
});
const infix =
  (sign: string) =>
  (...texts: string[]): string =>
    `(${texts.join(` ${sign} `)})`;
const call =
  (name: string) =>
  (...texts: string[]): string =>
    texts.length === 1 && name.startsWith("m") ? texts[0] : `${name}(${texts.join(", ")})`;
const average = (...values: number[]): number => sum(...values) / values.length;
const averageText = (...texts: string[]): string => `(${infix("+")(...texts)} / ${texts.length})`;
const first = <Item>(item: Item): Item => item;

/** The operators and deviates of the standard. */
export const OPERATIONS = new Map<string, Operation>([
  ...(
    ["abs", "acos", "asin", "atan", "cos", "cosh", "log10", "sin", "sinh", "tan", "tanh", "ceil", "floor"] as const
  ).map((name) => [name, fixed(1, Math[name])] as const),
  ...(["exp", "log", "sqrt"] as const).map((name) => [name, fixed(1, Math[name], call(name))] as const),
  ...Object.entries({
    pi: fixed(0, () => Math.PI),
    neg: fixed(
      1,
      (a) => -a,
      (a) => `(-${a})`,
    ),
    add: chain((a, b) => a + b, infix("+")),
    sub: chain((a, b) => a - b, infix("-")),
    mul: chain((a, b) => a * b, infix("*")),
    div: chain((a, b) => a / b, infix("/")),
    mod: fixed(2, (a, b) => a % b),
    pow: fixed(2, (a, b) => a ** b, infix("^")),
    min: chain(Math.min, call("min")),
    max: chain(Math.max, call("max")),
    mean: { arity: [1, Infinity], compute: average, write: averageText } as Operation,
    not: fixed(1, (a) => +!a),
    and: { arity: [1, Infinity], compute: (...values) => +values.every(Boolean) } as Operation,
    or: { arity: [1, Infinity], compute: (...values) => +values.some(Boolean) } as Operation,
    eq: fixed(2, (a, b) => +(a === b)),
    df: fixed(2, (a, b) => +(a !== b)),
    lt: fixed(2, (a, b) => +(a < b)),
    gt: fixed(2, (a, b) => +(a > b)),
    leq: fixed(2, (a, b) => +(a <= b)),
    geq: fixed(2, (a, b) => +(a >= b)),
    ite: fixed(3, (condition, ifSo, otherwise) => (condition ? ifSo : otherwise)),
    // A deviate stands for its mean.
    "uniform-deviate": fixed(2, average, averageText),
    "normal-deviate": fixed(2, first, first),
    "gamma-deviate": fixed(2, (shape, scale) => shape * scale, infix("*")),
    "beta-deviate": fixed(
      2,
      (a, b) => a / (a + b),
      (a, b) => `(${a} / (${a} + ${b}))`,
    ),
    // With two arguments, they are the mean and the deviation of the logarithm.
    "lognormal-deviate": {
      arity: [2, 3],
      compute: (a, b, level) => (level === undefined ? Math.exp(a + (b * b) / 2) : a),
      write: (a, b, level) => (level === undefined ? `exp(${a} + ${b}^2 / 2)` : a),
    } as Operation,
    switch: { arity: [1, Infinity], compute: chosenCase } as Operation,
    histogram: { arity: [2, Infinity], compute: histogramMean } as Operation,
  }),
]);

function chosenCase(...values: number[]): number {
  for (let at = 0; at + 1 < values.length; at += 2) if (values[at]) return values[at + 1];
  return values[values.length - 1];
}

function histogramMean(start: number, ...bins: number[]): number {
  let [area, lower] = [0, start];
  for (let at = 0; at < bins.length; lower = bins[at], at += 2) {
    if (bins[at] <= lower) throw new Refusal("the bounds of a histogram must rise");
    area += (bins[at] - lower) * bins[at + 1];
  }
  return area / (lower - start);
}
