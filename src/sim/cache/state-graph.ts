import type { Engine } from "../engine/engine.js";
import { aliasTable } from "./alias.js";
import { keyOf, type Move, movesOf } from "./snapshot.js";

export const UNEXPLORED = -1;
export const Flag = { down: 1, away: 2 } as const;

/** The graph is emptied when it is full, which changes no result. */
const MOST_NODES = 1 << 14;
const MOST_COLUMNS = 1 << 17;
const MOST_VALUES = 1 << 18;

export class TooManyStates extends Error {}

/** How the engine gets from the start to a node: the last move, and the way to the node before it. */
interface Way {
  readonly move: Move;
  readonly before: Way | null;
}

/**
 * The states of a memoryless model that replicas have visited, and where each event leads from them. The engine
 * works out each step once. Node 0 is the start. The moves of a node fill consecutive columns of an alias table.
 */
export class StateGraph {
  readonly meanStay = new Float64Array(MOST_NODES);
  readonly flags = new Uint8Array(MOST_NODES);
  readonly firstColumn = new Int32Array(MOST_NODES + 1);
  readonly thresholds = new Float64Array(MOST_COLUMNS);
  /** For column c, the nodes that its own move and its alias lead to, at 2c and 2c + 1. */
  readonly next = new Int32Array(2 * MOST_COLUMNS);
  /** The value of probe p at node n, at n × probes + p. */
  readonly values: Float64Array;
  /** Exploring throws `TooManyStates` once it has cost more steps than this. */
  workLimit = Infinity;
  private work = 0;
  private readonly engine: Engine;
  private readonly probes: Engine["probes"];
  private readonly capacity: number;
  private moves: Move[] = [];
  private ways: (Way | null)[] = [];
  private readonly nodes = new Map<string, number>();
  /** The node at which the engine stands. */
  private engineAt = 0;

  constructor(engine: Engine, probes: Engine["probes"]) {
    this.engine = engine;
    this.probes = probes;
    this.capacity = Math.max(4, Math.min(MOST_NODES, Math.floor(MOST_VALUES / probes.length)));
    this.values = new Float64Array(this.capacity * probes.length);
    this.clear();
  }

  /** The node that entry `slot` of `next` leads to from `node`. Other node numbers may change. */
  explore(node: number, slot: number): number {
    if (this.work > this.workLimit) throw new TooManyStates();
    const move = this.moves[slot];
    const way = { move, before: this.ways[node] };
    const isFull = this.ways.length === this.capacity || this.moves.length > MOST_COLUMNS;
    if (isFull) this.clear();
    if (isFull || this.engineAt !== node) this.follow(way.before);
    this.engine.force(move.unit, move.from, move.to);
    const reached = this.nodeOfEngine(way);
    for (let each = 2 * this.firstColumn[node]; !isFull && each < 2 * this.firstColumn[node + 1]; each++) {
      if (this.moves[each] === move) this.next[each] = reached;
    }
    return reached;
  }

  private clear(): void {
    this.nodes.clear();
    this.ways = [];
    this.moves = [];
    this.follow(null);
    this.nodeOfEngine(null);
  }

  private follow(way: Way | null): void {
    const moves: Move[] = [];
    for (let step = way; step !== null; step = step.before) moves.push(step.move);
    this.engine.start(Infinity);
    for (const move of moves.reverse()) this.engine.force(move.unit, move.from, move.to);
    this.work += moves.length;
  }

  private nodeOfEngine(way: Way | null): number {
    const key = keyOf(this.engine.fleet);
    this.work += 10 + key.length / 4 + this.engine.fleet.states.length / 16;
    this.engineAt = this.nodes.get(key) ?? this.addNode(key, way);
    return this.engineAt;
  }

  private addNode(key: string, way: Way | null): number {
    const { engine, probes } = this;
    const node = this.ways.push(way) - 1;
    const moves = movesOf(engine.fleet);
    const rates = moves.map(({ rate }) => rate);
    const { thresholds, aliases } = aliasTable(rates);
    const first = this.firstColumn[node];
    this.nodes.set(key, node);
    this.meanStay[node] = 1 / rates.reduce((sum, rate) => sum + rate, 0);
    this.flags[node] = (engine.up ? 0 : Flag.down) | (engine.isHome() ? 0 : Flag.away);
    this.firstColumn[node + 1] = first + moves.length;
    this.thresholds.set(thresholds, first);
    this.next.fill(UNEXPLORED, 2 * first, 2 * (first + moves.length));
    for (const [column, move] of moves.entries()) this.moves.push(move, moves[aliases[column]]);
    for (const [index, probe] of probes.entries()) this.values[node * probes.length + index] = probe.read();
    this.work += 2 * moves.length;
    return node;
  }
}
