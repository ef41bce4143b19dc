import { type Budget, MOST, tooMany } from "../budget.js";
import { FALSE, gateOf, type Literal, TRUE } from "../logic/circuit.js";
import { Bdd, PAUSED } from "./bdd.js";

/** No sets at all, and the family of the empty set alone. */
const [NONE, EMPTY_SET] = [FALSE, TRUE];
const TASK = "listing the cut sets";

export interface LikelySet {
  readonly levels: readonly number[];
  readonly probability: number;
}

/**
 * The minimal sets of variables that make a function true while all the others are false, as a zero-suppressed
 * diagram (Rauzy). A node stands for its low family, and its high family with the node's variable added.
 */
export class MinimalSets {
  private readonly store = new Bdd();
  private readonly root: Literal;

  constructor(source: Bdd, edge: Literal, budget: Budget) {
    const known = new Int32Array(2 * source.size).fill(-1);
    const minimal = (each: Literal, depth: number): Literal => {
      if (gateOf(each) === 0) return each;
      if (known[each] < 0) {
        this.store.count(depth);
        const low = minimal(source.low(each), depth + 1);
        const high = this.without(minimal(source.high(each), depth + 1), low, depth + 1);
        known[each] = this.node(source.level(each), low, high);
      }
      return known[each];
    };
    const affordable = Math.floor(budget.left / 10) - 1;
    this.store.allowance = Math.min(affordable, 4 * MOST.nodes);
    try {
      this.root = minimal(edge, 0);
    } catch (thrown) {
      throw thrown === PAUSED ? budget.exceeded(TASK) : thrown;
    } finally {
      budget.spend(10 * Math.min(affordable, this.store.operations), TASK);
    }
  }

  count(): number {
    return this.fold((low, high) => low + high)[this.root];
  }

  /** The sets with the largest products of their variables' chances, best first. */
  likeliest(wanted: number, chances: readonly number[], budget: Budget): LikelySet[] {
    const { store } = this;
    const best = this.fold((low, high, level) => Math.max(low, chances[level] * high));
    // Each entry is a choice not taken, with the best set that it can still lead to. The most promising is last.
    let open = this.root === NONE ? [] : [{ edge: this.root, levels: [] as number[], product: 1 }];
    const promise = ({ edge, product }: (typeof open)[number]): number => product * best[edge];
    const found: LikelySet[] = [];
    while (open.length > 0 && found.length < wanted) {
      let current = open.pop() as (typeof open)[number];
      while (current.edge !== EMPTY_SET) {
        const { edge, levels, product } = current;
        const level = store.level(edge);
        const taken = { edge: store.high(edge), levels: [...levels, level], product: product * chances[level] };
        const left = { edge: store.low(edge), levels, product };
        const takes = left.edge === NONE || promise(taken) >= promise(left);
        if (left.edge !== NONE) open.push(takes ? left : taken);
        current = takes ? taken : left;
      }
      found.push({ levels: current.levels, probability: current.product });
      budget.spend(10 * open.length, TASK);
      open = open.sort((a, b) => promise(a) - promise(b)).slice(-wanted);
    }
    return found;
  }

  /** A value for each edge, from 1 for the empty set and 0 for none. */
  private fold(join: (low: number, high: number, level: number) => number): Float64Array {
    const { store } = this;
    const values = new Float64Array(2 * store.size).fill(1, EMPTY_SET, EMPTY_SET + 1);
    for (let edge = 2; edge < values.length; edge += 2) {
      values[edge] = join(values[store.low(edge)], values[store.high(edge)], store.level(edge));
    }
    return values;
  }

  private node(level: number, low: Literal, high: Literal): Literal {
    if (this.store.size >= MOST.nodes) throw tooMany("decision diagram nodes", MOST.nodes);
    return high === NONE ? low : this.store.unique(level, low, high);
  }

  /** The sets of a family that contain no set of the other. Both families are minimal. */
  private without(family: Literal, other: Literal, depth: number): Literal {
    if (family === NONE || other === EMPTY_SET || family === other) return NONE;
    if (other === NONE || family === EMPTY_SET) return family;
    const { store } = this;
    const known = store.recall(family, other);
    if (known >= 0) return known;
    store.count(depth);
    const [level, otherLevel] = [store.level(family), store.level(other)];
    if (level > otherLevel) return store.remember(family, other, this.without(family, store.low(other), depth + 1));
    const lacking = level === otherLevel ? store.low(other) : other;
    let high = this.without(store.high(family), lacking, depth + 1);
    if (level === otherLevel) high = this.without(high, store.high(other), depth + 1);
    return store.remember(family, other, this.node(level, this.without(store.low(family), lacking, depth + 1), high));
  }
}
