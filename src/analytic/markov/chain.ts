import type { Markov } from "../../models/model.js";
import type { Calendar } from "./calendar.js";

export const TASK = "the Markov chain";

/** Transition rates by rows: those of state i are from `rows[i]` up to `rows[i + 1]`. None leads to itself. */
export interface Rates {
  readonly size: number;
  readonly rows: Int32Array;
  readonly targets: Int32Array;
  readonly rates: Float64Array;
  /** The sum of each row. */
  readonly exits: Float64Array;
}

export interface Chain extends Rates {
  /** The distribution at time 0. */
  readonly start: Float64Array;
  /** For periodic actions: their calendar, and for each of its ticks where that sends each state. */
  readonly periodic?: { readonly calendar: Calendar; readonly jumps: readonly (readonly number[])[] };
}

/** Collects the rows of states 0, 1, 2, … in turn. */
export class RatesBuilder {
  private readonly rows = [0];
  private readonly targets: number[] = [];
  private readonly rates: number[] = [];
  private readonly exits = [0];

  add(target: number, rate: number): void {
    const state = this.rows.length - 1;
    if (target === state || rate === 0) return;
    this.targets.push(target);
    this.rates.push(rate);
    this.exits[state] += rate;
  }

  endRow(): void {
    this.rows.push(this.targets.length);
    this.exits.push(0);
  }

  finish(): Rates {
    return {
      size: this.rows.length - 1,
      rows: Int32Array.from(this.rows),
      targets: Int32Array.from(this.targets),
      rates: Float64Array.from(this.rates),
      exits: Float64Array.from(this.exits.slice(0, -1)),
    };
  }
}

/** A user's own Markov model. With `untilDown`, it stays in the first down state that it enters. */
export function chainOf({ states, start, transitions }: Markov, untilDown: boolean): Chain {
  const outgoing = states.map((): Markov["transitions"][number][] => []);
  for (const each of transitions) if (!untilDown || states[each.from].up) outgoing[each.from].push(each);
  const builder = new RatesBuilder();
  for (const row of outgoing) {
    for (const { to, rate } of row) builder.add(to, rate);
    builder.endRow();
  }
  return { ...builder.finish(), start: new Float64Array(states.length).fill(1, start, start + 1) };
}

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

/** Scales the values in place to this sum, which keeps rounding from making or losing probability. */
export function scaledTo(total: number, values: Float64Array): Float64Array {
  const factor = total / sumOf(values);
  if (Number.isFinite(factor)) for (let index = 0; index < values.length; index++) values[index] *= factor;
  return values;
}
