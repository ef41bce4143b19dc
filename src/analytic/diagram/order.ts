import { type Circuit, gateOf } from "../logic/circuit.js";

/** The gates of one module, down to the modules and leaves that are its variables. */
export interface Region {
  readonly circuit: Circuit;
  readonly top: number;
  /** Inputs first. */
  readonly gates: readonly number[];
  readonly variables: ReadonlySet<number>;
}

export function regionOf(circuit: Circuit, top: number, isVariable: (gate: number) => boolean): Region {
  const inner = new Set(circuit.gates[top].kind === "leaf" ? [] : [top]);
  const variables = new Set(inner.size === 0 ? [top] : []);
  for (const gate of inner) {
    for (const input of circuit.gates[gate].inputs.map(gateOf)) {
      if (input !== 0) (isVariable(input) ? variables : inner).add(input);
    }
  }
  return { circuit, top, gates: Array.from(Int32Array.from(inner).sort()), variables };
}

/** Variables in the order of a depth-first walk, which keeps those of one gate together. `rank` sorts a gate's inputs. */
function walk(region: Region, rank: (gate: number) => number): number[] {
  const { circuit, top, variables } = region;
  const order: number[] = [];
  const seen = new Set([0]);
  for (const stack = [top]; stack.length > 0; ) {
    const gate = stack.pop() as number;
    if (seen.has(gate)) continue;
    const { kind, inputs } = circuit.gates[gate];
    let next: number[] = [];
    if (variables.has(gate)) order.push(gate);
    else if (kind === "choice") next = conditionsFrom(region, gate, seen);
    else next = inputs.map(gateOf).sort((a, b) => rank(a) - rank(b));
    seen.add(gate);
    for (const input of next.reverse()) stack.push(input);
  }
  return order;
}

/** A sequence of choices is a decision diagram already, so its order is kept. */
function conditionsFrom({ circuit: { gates }, variables }: Region, first: number, seen: Set<number>): number[] {
  const choices = new Set([first]);
  const places = new Map<number, number>();
  for (const choice of choices) {
    const [condition, ...branches] = gates[choice].inputs.map(gateOf);
    seen.add(choice);
    places.set(condition, gates[choice].number);
    for (const branch of branches.filter((each) => !seen.has(each))) {
      if (gates[branch].kind === "choice" && !variables.has(branch)) choices.add(branch);
      else if (!places.has(branch)) places.set(branch, Number.MAX_SAFE_INTEGER);
    }
  }
  return [...places].sort((a, b) => a[1] - b[1]).map(([gate]) => gate);
}

/** Orders to try, the most promising first. */
export function orderings(region: Region): (() => number[])[] {
  const { circuit, gates, variables, top } = region;
  const inputsOf = (gate: number): number[] => circuit.gates[gate].inputs.map(gateOf);
  // The size of each gate as a tree, and the paths that lead to it.
  const sizes = new Map<number, number>();
  const paths = new Map([[top, 1]]);
  const sizeOf = (gate: number): number => sizes.get(gate) ?? 1;
  const pathsTo = (gate: number): number => paths.get(gate) ?? 0;
  const bounded = (count: number): number => Math.min(count, 1e100);
  for (const gate of gates) sizes.set(gate, bounded(inputsOf(gate).reduce((sum, input) => sum + sizeOf(input), 0)));
  for (const gate of gates.toReversed()) {
    for (const input of inputsOf(gate)) paths.set(input, bounded(pathsTo(input) + pathsTo(gate)));
  }
  const smallGatesFirst = (gate: number): number =>
    variables.has(gate) ? 1e101 * (1 + 1 / pathsTo(gate)) : sizeOf(gate);
  const sharedFirst = (gate: number): number => -pathsTo(gate);
  const largeFirst = (gate: number): number => -sizeOf(gate);
  return [sharedFirst, smallGatesFirst, largeFirst].map((rank) => () => walk(region, rank));
}
