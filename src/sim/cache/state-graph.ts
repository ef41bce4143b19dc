import type { Engine } from "../engine/engine.js";
import type { Random } from "../engine/random.js";
import { aliasTable } from "./alias.js";
import { keyOf, type Move, movesOf } from "./snapshot.js";

const UNEXPLORED = -1;
/** A random word gives a column by its low 12 bits, and the other 20 are held against the column's threshold. */
const THRESHOLD_STEPS = 2 ** 20;
/** The bits of `values` number the distinct sets of probe values. */
export const Flag = { down: 1, away: 2, values: ~3 } as const;

/** The graph is emptied when it is full, which changes no result. */
const MOST_NODES = 1 << 14;
const MOST_COLUMNS = 1 << 17;

/** A sweep makes thousands of graphs, so they take turns with a few sets of arrays and leave no garbage. */
const KEPT_ARRAYS = 12;
const kept: ReturnType<typeof newArrays>[] = [];
let graphs = 0;

function newArrays() {
  return {
    owner: -1,
    meanStay: new Float64Array(MOST_NODES),
    flags: new Int32Array(MOST_NODES),
    places: new Int32Array(2 * MOST_NODES),
    columns: new Int32Array(4 * MOST_COLUMNS),
    fractions: new Float64Array(MOST_COLUMNS),
  };
}

function arraysOf(graph: number): (typeof kept)[number] {
  kept[graph % KEPT_ARRAYS] ??= newArrays();
  return kept[graph % KEPT_ARRAYS];
}

/** What `StateGraph.step` gives, from its arrays alone, or −1 if that takes a further draw or is not yet known. */
export function quickStep(places: Int32Array, columns: Int32Array, node: number, word: number): number {
  const column = (places[node << 1] + (word & places[(node << 1) | 1])) << 2;
  const excess = ((word >>> 12) - columns[column]) | 0;
  return excess === 0 ? UNEXPLORED : columns[(column + 2 + (excess >> 31)) | 0];
}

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
  private readonly id = graphs++;
  private readonly arrays = arraysOf(this.id);
  readonly meanStay = this.arrays.meanStay;
  readonly flags = this.arrays.flags;
  /** For node n: at 2n its first column, and at 2n + 1 its number of columns, a power of two, less 1. */
  readonly places = this.arrays.places;
  /** Four entries a column: the whole part of its threshold, and the nodes that its own move and its alias lead to. */
  readonly columns = this.arrays.columns;
  private readonly fractions = this.arrays.fractions;
  /** The distinct sets of probe values, by their number in the flags. */
  readonly values: number[][] = [];
  /** Exploring throws `TooManyStates` once its `work`, in steps, is above this. */
  workLimit = Infinity;
  work = 0;
  private readonly engine: Engine;
  private readonly probes: Engine["probes"];
  /** Indexed like `columns`. */
  private moves: (Move | null)[] = [];
  private ways: (Way | null)[] = [];
  private readonly nodes = new Map<string, number>();
  private readonly valueSets = new Map<string, number>();
  /** The node at which the engine stands. */
  private engineAt = 0;

  constructor(engine: Engine, probes: Engine["probes"]) {
    this.engine = engine;
    this.probes = probes;
    this.claim();
  }

  /** Must come before each chunk. If another graph has had the arrays meanwhile, this one starts empty. */
  claim(): void {
    if (this.arrays.owner === this.id) return;
    this.arrays.owner = this.id;
    this.clear();
  }

  /**
   * The node that a random word leads to. A tie with the threshold is broken by a further draw, so a tiny rate
   * keeps all its digits. Other node numbers may change.
   */
  step(node: number, word: number, random: Random): number {
    const column = 4 * (this.places[2 * node] + (word & this.places[2 * node + 1]));
    const excess = (word >>> 12) - this.columns[column];
    const isOwn = excess === 0 ? random.uniform() < this.fractions[column >> 2] : excess < 0;
    const slot = column + (isOwn ? 1 : 2);
    return this.columns[slot] === UNEXPLORED ? this.explore(node, this.moves[slot] as Move) : this.columns[slot];
  }

  private explore(node: number, move: Move): number {
    if (this.work > this.workLimit) throw new TooManyStates();
    const way = { move, before: this.ways[node] };
    const isFull = this.ways.length === MOST_NODES || this.moves.length > 2 * MOST_COLUMNS;
    if (isFull) this.clear();
    if (isFull || this.engineAt !== node) this.follow(way.before);
    this.engine.force(move.unit, move.from, move.to);
    const reached = this.nodeOfEngine(way);
    const [first, last] = [this.places[2 * node], this.places[2 * node] + this.places[2 * node + 1]];
    for (let slot = 4 * first; !isFull && slot < 4 * last + 4; slot++)
      if (this.moves[slot] === move) this.columns[slot] = reached;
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
    const width = 2 ** (32 - Math.clz32(Math.max(1, rates.length) - 1));
    const { thresholds, aliases } = aliasTable([...rates, ...new Array<number>(width - rates.length).fill(0)]);
    this.nodes.set(key, node);
    this.meanStay[node] = 1 / rates.reduce((sum, rate) => sum + rate, 0);
    const values = probes.map((probe) => probe.read());
    const valueSet = this.valueSets.get(String(values)) ?? this.values.push(values) - 1;
    this.valueSets.set(String(values), valueSet);
    this.flags[node] = (engine.up ? 0 : Flag.down) | (engine.isHome() ? 0 : Flag.away) | (valueSet << 2);
    this.places.set([this.moves.length / 4, width - 1], 2 * node);
    for (const [column, threshold] of thresholds.entries()) {
      const steps = Math.min(1, threshold) * THRESHOLD_STEPS;
      this.columns.set([Math.floor(steps), UNEXPLORED, UNEXPLORED], this.moves.length);
      this.fractions[this.moves.length / 4] = steps % 1;
      this.moves.push(null, moves[column], moves[aliases[column]], null);
    }
    this.work += 2 * moves.length;
    return node;
  }
}
