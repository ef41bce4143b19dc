import type { Budget } from "../budget.js";
import { gateOf, type Literal } from "../logic/circuit.js";
import { type Built, build } from "./build.js";
import { modulesOf, type Rooted, reduced } from "./modules.js";
import { regionOf } from "./order.js";

/** A module's diagram: for each node after the constant, the gate of its variable and its low and high edges. */
interface Table {
  readonly gate: number;
  readonly nodes: Int32Array;
  readonly edge: Literal;
  readonly variables: readonly number[];
}

/** The probability of a function of independent variables, by one decision diagram for each module. */
export class Diagram {
  private readonly root: Literal;
  private readonly budget: Budget;
  private readonly tables: Table[] = [];
  private readonly leaves = new Map<number, number>();
  /** For each literal, the probability that it holds. Both sides are sums of products, so neither loses digits. */
  private readonly chances: Float64Array;
  private readonly stale: Uint8Array;
  private readonly scratch: Float64Array;

  constructor(written: Rooted, budget: Budget) {
    budget.spend(100 * written.circuit.gates.length, "the decision diagram");
    const { circuit, root } = reduced(written);
    const isModule = modulesOf({ circuit, root });
    for (const gate of circuit.below([root])) {
      if (circuit.gates[gate].kind === "leaf") this.leaves.set(circuit.gates[gate].number, gate);
      else if (isModule[gate] || gate === gateOf(root)) {
        const region = regionOf(circuit, gate, (each) => isModule[each] === 1);
        this.tables.push(tableOf(gate, build(region, budget)));
      }
    }
    this.root = root;
    this.budget = budget;
    this.chances = new Float64Array(2 * circuit.gates.length).fill(1, 0, 1);
    this.stale = new Uint8Array(circuit.gates.length).fill(1);
    const largest = this.tables.reduce((most, { nodes }) => Math.max(most, nodes.length / 3), 0);
    this.scratch = new Float64Array(2 * largest + 2).fill(1, 0, 1);
  }

  /** Gives a leaf the probabilities that it holds and that it does not. */
  set(label: number, holds: number, fails: number): void {
    const gate = this.leaves.get(label);
    if (gate === undefined || (this.chances[2 * gate] === holds && this.chances[2 * gate + 1] === fails)) return;
    this.chances[2 * gate] = holds;
    this.chances[2 * gate + 1] = fails;
    this.stale[gate] = 1;
  }

  /** Only the modules that a changed leaf is in are evaluated again. */
  evaluate(): [holds: number, fails: number] {
    const { chances, scratch, stale } = this;
    for (const { gate, nodes, edge, variables } of this.tables) {
      if (!variables.some((variable) => stale[variable])) continue;
      this.budget.spend(5 + nodes.length / 8, "evaluating the decision diagram");
      for (let at = 0, place = 2; at < nodes.length; at += 3, place += 2) {
        const holds = chances[2 * nodes[at]];
        const fails = chances[2 * nodes[at] + 1];
        scratch[place] = fails * scratch[nodes[at + 1]] + holds * scratch[nodes[at + 2]];
        scratch[place + 1] = fails * scratch[nodes[at + 1] ^ 1] + holds * scratch[nodes[at + 2] ^ 1];
      }
      chances[2 * gate] = scratch[edge];
      chances[2 * gate + 1] = scratch[edge ^ 1];
      stale[gate] = 1;
    }
    stale.fill(0);
    return [chances[this.root], chances[this.root ^ 1]];
  }
}

/** Keeps only the nodes that the result uses. */
function tableOf(gate: number, { bdd, edge, order }: Built): Table {
  const top = gateOf(edge);
  const places = new Int32Array(top + 1);
  places[top] = 1;
  let count = 0;
  for (let node = top; node > 0; node--) {
    if (places[node] === 0) continue;
    count++;
    places[gateOf(bdd.low(2 * node))] = places[gateOf(bdd.high(2 * node))] = 1;
  }
  places[0] = 0;
  const moved = (each: Literal): Literal => 2 * places[gateOf(each)] + (each & 1);
  const nodes = new Int32Array(3 * count);
  for (let node = 1, at = 0; node <= top; node++) {
    if (places[node] === 0) continue;
    nodes[at++] = order[bdd.level(2 * node)];
    nodes[at++] = moved(bdd.low(2 * node));
    nodes[at++] = moved(bdd.high(2 * node));
    places[node] = at / 3;
  }
  return { gate, nodes, edge: moved(edge), variables: order };
}
