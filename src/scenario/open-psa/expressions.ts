import { LIMITS } from "../limits.js";
import { badParameterName } from "../parameters.js";
import { quote, Refusal, unknown } from "../problems.js";
import { BUILT_INS } from "./built-ins.js";
import { CycleGuard, type Definition, type Definitions } from "./definitions.js";
import { OPERATIONS, type Operation } from "./operations.js";
import { type Element, numberIn, partsOf, refuse, truthIn, wholeIn } from "./xml.js";

/** An expression, evaluated at the mission time. */
export interface Value {
  readonly value: number;
  /** It depends on the mission time. */
  readonly timed: boolean;
  /** The element that gives it, past any parameters. */
  readonly element: Element;
  readonly operands: readonly Value[];
  readonly parameter?: Definition;
}

const HOURS_IN: Record<string, number> = { hours: 1, years: 8760 };
const LEAVES = ["float", "int", "bool", "parameter", "system-mission-time"];

/** Evaluates expressions, and writes them as a scenario's formulas so that their parameters can still be changed. */
export class Expressions {
  private readonly definitions: Definitions;
  private readonly time: number;
  private readonly values = new Map<Definition, Value>();
  private readonly guard = new CycleGuard(LIMITS.parameterDepth / 2);
  /** What has gone into a plain number. Changing such a parameter would miss that use, so it is not offered. */
  private readonly frozen = new Set<Value>();
  private readonly offered = new Map<string, string | number>();

  constructor(definitions: Definitions, time: number) {
    this.definitions = definitions;
    this.time = time;
  }

  parameter(definition: Definition, reference = definition.element): Value {
    let known = this.values.get(definition);
    if (!known) {
      const [body] = partsOf(definition.element, 1, 1);
      const inner = this.guard.within(definition, reference, () => this.evaluate(body, definition.scope));
      known = { ...inner, operands: [inner], parameter: definition };
      this.values.set(definition, known);
    }
    return known;
  }

  evaluate(element: Element, scope: readonly string[]): Value {
    const { tag } = element;
    if (tag === "parameter") return this.parameter(this.definitions.resolve(element, scope), element);
    if (LEAVES.includes(tag)) {
      partsOf(element, 0, 0);
      return { value: this.leaf(element), timed: tag === "system-mission-time", element, operands: [] };
    }
    const operation = OPERATIONS.get(tag);
    if (!operation && !Object.hasOwn(BUILT_INS, tag)) {
      if (/^(extern|test)-/.test(tag)) refuse(element, `<${tag}> is not supported: faultline reads fault trees only`);
      refuse(element, unknown("expression", tag, [...LEAVES, ...Object.keys(BUILT_INS), ...OPERATIONS.keys()]));
    }
    const operands = operandsOf(element, operation).map((part) => this.evaluate(part, scope));
    const values = operands.map(({ value }) => value);
    try {
      const value = operation ? operation.compute(...values) : builtIn(tag, values);
      return { value, timed: operands.some(({ timed }) => timed), element, operands };
    } catch (error) {
      if (error instanceof Refusal) refuse(element, error.message);
      throw error;
    }
  }

  /** The plain number. */
  freeze(value: Value): number {
    if (!this.frozen.has(value)) {
      this.frozen.add(value);
      for (const operand of value.operands) this.freeze(operand);
    }
    return value.value;
  }

  /** Call this for every value that will be written, before any is. */
  prepare(value: Value, seen = new Set<Value>()): void {
    if (seen.has(value)) return;
    seen.add(value);
    const { parameter, element, operands } = value;
    const writable = parameter ? !badParameterName(parameter.name) : OPERATIONS.get(element.tag)?.write;
    if (!writable || !Number.isFinite(value.value)) this.freeze(value);
    else for (const operand of operands) this.prepare(operand, seen);
  }

  formula(value: Value): string | number {
    const { parameter, element, operands } = value;
    if (this.frozen.has(value) || operands.length === 0) return value.value;
    if (parameter) {
      if (!this.offered.has(parameter.name)) this.offered.set(parameter.name, this.formula(operands[0]));
      return parameter.name;
    }
    const parts = operands.map((operand) => this.formula(operand));
    if (parts.every((part) => typeof part === "number")) return value.value;
    const texts = parts.map((part) => (typeof part === "number" && part < 0 ? `(${part})` : String(part)));
    return OPERATIONS.get(element.tag)?.write?.(...texts) as string;
  }

  /** The parameters that the formulas written so far use. */
  parameters(): Record<string, string | number> {
    return Object.fromEntries(this.offered);
  }

  private leaf(element: Element): number {
    if (element.tag === "float") return numberIn(element, "value");
    if (element.tag === "int") return wholeIn(element, "value");
    if (element.tag === "bool") return +truthIn(element);
    const { unit = "hours" } = element.attributes;
    if (!Object.hasOwn(HOURS_IN, unit)) refuse(element, `the mission time is in hours or years, not ${quote(unit)}`);
    return this.time / HOURS_IN[unit];
  }
}

/** The pairs of a switch or a histogram are flattened. */
function operandsOf(element: Element, operation: Operation | undefined): Element[] {
  const parts = partsOf(element, ...(operation?.arity ?? []));
  const pair = { switch: "case", histogram: "bin" }[element.tag];
  if (!pair) return parts;
  const single = pair === "case" ? parts.length - 1 : 0;
  return parts.flatMap((part, place) => {
    if (place === single) return part;
    return part.tag === pair ? partsOf(part, 2, 2) : refuse(part, `expected <${pair}>, found <${part.tag}>`);
  });
}

function builtIn(tag: string, values: readonly number[]): number {
  const compute = BUILT_INS[tag][values.length];
  if (!compute)
    throw new Refusal(`<${tag}> takes ${Object.keys(BUILT_INS[tag]).join(" or ")} arguments, not ${values.length}`);
  const wrong = values.find((value) => !(value >= 0 && value < Infinity));
  if (wrong !== undefined)
    throw new Refusal(`the arguments of <${tag}> must be finite and not negative, but one is ${wrong}`);
  if (tag === "GLM" && values[0] > 1)
    throw new Refusal(`the probability of failure on demand is ${values[0]}, above 1`);
  if (tag === "Weibull" && values[0] * values[1] === 0) throw new Refusal("the scale and the shape must be above 0");
  return compute(...values);
}

/** What a value is defined as, past any parameters. */
export function definedAs(value: Value): Value {
  return value.parameter ? definedAs(value.operands[0]) : value;
}
