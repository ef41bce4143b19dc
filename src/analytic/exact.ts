export interface Exact {
  readonly method: string;
  readonly value: number;
  /** 1 − value for a probability, computed without that subtraction. */
  readonly complement?: number;
}

export type Answer = Exact | { readonly reason: string };
