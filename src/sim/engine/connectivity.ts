import type { Adjacency, Topology } from "./topology.js";

/**
 * Whether every `from` node reaches every `to` node. A search leaves a proof of its answer: the paths that
 * it found, or the dead elements that stopped it. Only a change to the proof calls for another search.
 */
export class Connectivity {
  /** Nodes visited by the last search. */
  visits = 0;
  private readonly alive: Uint8Array;
  private readonly arcs: Adjacency;
  private readonly roots: readonly number[];
  private readonly targets: readonly number[];
  private readonly isTarget: Uint8Array;
  private readonly queue: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly cameBy: Int32Array;
  private readonly obstacles: Int32Array;
  // Marks are stamps, so that no array is cleared between searches.
  private readonly seen: Float64Array;
  private readonly latestProof: Float64Array;
  private readonly startProof: Float64Array;
  private proof: Float64Array;
  private proofStamp = 0;
  private readonly startStamp: number;
  private stamp = 0;
  readonly connectedAtStart: boolean;

  constructor(topology: Topology, from: readonly number[], to: readonly number[]) {
    this.alive = topology.alive;
    ({ arcs: this.arcs, roots: this.roots, targets: this.targets } = topology.searchesFor(from, to));
    this.isTarget = new Uint8Array(topology.nodes);
    for (const target of this.targets) this.isTarget[target] = 1;
    this.queue = new Int32Array(topology.nodes);
    this.cameFrom = new Int32Array(topology.nodes);
    this.cameBy = new Int32Array(topology.nodes);
    this.obstacles = new Int32Array(this.arcs.link.length);
    this.seen = new Float64Array(topology.nodes);
    this.latestProof = new Float64Array(topology.alive.length);
    this.proof = this.latestProof;
    this.connectedAtStart = this.search();
    this.startProof = this.latestProof.slice();
    this.startStamp = this.proofStamp;
  }

  dependsOn(element: number): boolean {
    return this.proof[element] === this.proofStamp;
  }

  search(): boolean {
    this.proof = this.latestProof;
    this.proofStamp = ++this.stamp;
    this.visits = 0;
    for (const root of this.roots) {
      if (!this.searchFrom(root)) return false;
    }
    return true;
  }

  reset(): void {
    this.proof = this.startProof;
    this.proofStamp = this.startStamp;
  }

  private searchFrom(root: number): boolean {
    const { alive, queue, seen, isTarget, obstacles } = this;
    const { start, neighbour, link } = this.arcs;
    this.proof[root] = this.proofStamp;
    if (alive[root] === 0) return false;
    const stamp = ++this.stamp;
    let missing = this.targets.length - isTarget[root];
    let blocked = 0;
    let size = 1;
    seen[root] = stamp;
    queue[0] = root;
    for (let head = 0; head < size && missing > 0; head++) {
      const node = queue[head];
      for (let arc = start[node], end = start[node + 1]; arc < end; arc++) {
        const next = neighbour[arc];
        if (seen[next] === stamp) continue;
        if ((alive[link[arc]] & alive[next]) === 0) {
          obstacles[blocked++] = alive[next] === 0 ? next : link[arc];
          continue;
        }
        seen[next] = stamp;
        this.cameFrom[next] = node;
        this.cameBy[next] = link[arc];
        queue[size++] = next;
        missing -= isTarget[next];
      }
    }
    this.visits += size;
    if (missing === 0) this.markPaths(root, stamp);
    else while (blocked > 0) this.proof[obstacles[--blocked]] = this.proofStamp;
    return missing === 0;
  }

  private markPaths(root: number, stamp: number): void {
    for (const target of this.targets) {
      for (let node = target; node !== root && this.seen[node] === stamp; node = this.cameFrom[node]) {
        this.seen[node] = 0;
        this.proof[node] = this.proofStamp;
        this.proof[this.cameBy[node]] = this.proofStamp;
      }
    }
  }
}
