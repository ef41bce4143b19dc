import type { Network } from "../../models/model.js";

/** The links that leave node n are entries `start[n]` to `start[n + 1]` of `neighbour` and `link`. */
export interface Adjacency {
  readonly start: Int32Array;
  readonly neighbour: Int32Array;
  readonly link: Int32Array;
}

export interface Searches {
  readonly arcs: Adjacency;
  readonly roots: readonly number[];
  readonly targets: readonly number[];
}

/** A network as its searches see it. Its elements are numbered nodes first, then links. */
export class Topology {
  readonly alive: Uint8Array;
  private readonly forward: Adjacency;
  private readonly backward: Adjacency;
  private readonly directed: boolean;
  readonly nodes: number;

  constructor({ nodes, links, directed }: Network) {
    this.directed = directed;
    this.nodes = nodes.length;
    this.alive = new Uint8Array(nodes.length + links.length).fill(1);
    const along = links.map(({ from, to }, link) => [from, to, nodes.length + link]);
    const against = along.map(([from, to, link]) => [to, from, link]);
    this.forward = adjacency(nodes.length, directed ? along : [...along, ...against]);
    this.backward = directed ? adjacency(nodes.length, against) : this.forward;
  }

  /** The fewest searches that tell whether every `from` node reaches every `to` node: each root must reach all targets. */
  searchesFor(from: readonly number[], to: readonly number[]): Searches {
    // Without directions, all pairs are joined exactly when one terminal reaches all the others.
    if (!this.directed) return { arcs: this.forward, roots: [from[0]], targets: [...new Set([...from, ...to])] };
    const [arcs, roots, targets] = to.length < from.length ? [this.backward, to, from] : [this.forward, from, to];
    return { arcs, roots, targets: [...new Set(targets)] };
  }
}

function adjacency(nodes: number, arcs: number[][]): Adjacency {
  const sorted = arcs.toSorted((a, b) => a[0] - b[0]);
  const start = new Int32Array(nodes + 1);
  for (const [from] of sorted) start[from + 1]++;
  for (let node = 0; node < nodes; node++) start[node + 1] += start[node];
  return { start, neighbour: Int32Array.from(sorted, (arc) => arc[1]), link: Int32Array.from(sorted, (arc) => arc[2]) };
}
