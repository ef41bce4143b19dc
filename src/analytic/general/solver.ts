import type { Quantity } from "../../models/measure.js";
import type { Exact } from "../exact.js";
import type { Pair } from "./quadrature.js";

/** Solves one model, and keeps what its quantities share. It throws `Unsolved` where it has no exact answer. */
export interface Solver {
  solve(quantity: Quantity): Exact;
}

/** The smaller side has the more digits, so it gives the other. */
export function chances([value, complement]: Pair): { value: number; complement: number } {
  return value < complement ? { value, complement: 1 - value } : { value: 1 - complement, complement };
}
