export interface Exact {
  readonly method: string;
  readonly value: number;
  /** 1 − value for a probability, computed without that subtraction. */
  readonly complement?: number;
}

export type OrReason<Value> = Value | { readonly reason: string };

export type Answer = OrReason<Exact>;
