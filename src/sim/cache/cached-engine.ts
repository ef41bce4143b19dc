import type { Engine } from "../engine/engine.js";
import { Player, type Probe, Stop } from "../engine/player.js";
import { Flag, StateGraph, UNEXPLORED } from "./state-graph.js";

/** Plays a memoryless model from the engine's remembered steps. An event is then two draws and a table lookup. */
export class CachedEngine extends Player {
  readonly probes: readonly Probe[];
  readonly graph: StateGraph;
  node = 0;
  private nextEvent = Infinity;

  constructor(engine: Engine) {
    super();
    const distinct = [...new Set(engine.probes)];
    this.graph = new StateGraph(engine, distinct);
    const probes = new Map(
      distinct.map((probe, index) => [probe, new NodeProbe(this, index, distinct.length, probe.baseline)]),
    );
    this.probes = engine.probes.map((probe) => probes.get(probe) as Probe);
  }

  seed(stream: string): void {
    this.random.seed(stream);
  }

  start(): void {
    this.clearRecord();
    this.node = 0;
    this.nextEvent = this.random.exponential() * this.graph.meanStay[0];
    this.up = (this.graph.flags[0] & Flag.down) === 0;
    if (!this.up) this.noteFirstFailure();
  }

  advance(until: number, stop: number): boolean {
    if (stop === Stop.atFailure && this.failedAt !== Infinity) return true;
    const end = until === Infinity ? Number.MAX_VALUE : until;
    const watched = Flag.down | (stop === Stop.atHome ? Flag.away : 0);
    while (this.nextEvent <= end) {
      this.runWhile(watched, (this.up ? 0 : Flag.down) | (watched & Flag.away), end);
      if (this.events > this.stepLimit) return false;
      if (this.up !== ((this.graph.flags[this.node] & Flag.down) === 0)) this.noteChange();
      if (stop === Stop.atFailure ? !this.up : stop === Stop.atHome && this.isHome()) return true;
    }
    this.passTime(until);
    return true;
  }

  isHome(): boolean {
    return (this.graph.flags[this.node] & Flag.away) === 0;
  }

  steps(): number {
    return this.events;
  }

  /** Plays one event, and more while they are due by `end` and the `watched` flags stay as `expected`. */
  private runWhile(watched: number, expected: number, end: number): void {
    const { random, graph, stepLimit } = this;
    const { meanStay, flags, firstColumn, thresholds, next } = graph;
    const integrating = this.integrated.length > 0;
    let { node, events, nextEvent } = this;
    let now = 0;
    do {
      now = nextEvent;
      if (integrating) {
        this.node = node;
        this.passTime(now);
      }
      const first = firstColumn[node];
      const place = random.uniform() * (firstColumn[node + 1] - first);
      const column = place | 0;
      const slot = 2 * (first + column) + +(place - column >= thresholds[first + column]);
      node = next[slot] === UNEXPLORED ? graph.explore(node, slot) : next[slot];
      nextEvent = now + random.exponential() * meanStay[node];
    } while (++events <= stepLimit && nextEvent <= end && (flags[node] & watched) === expected);
    this.node = node;
    this.events = events;
    this.nextEvent = nextEvent;
    this.clock.now = now;
  }
}

class NodeProbe implements Probe {
  readonly baseline: number;
  area = 0;
  private readonly player: CachedEngine;
  private readonly index: number;
  private readonly stride: number;

  constructor(player: CachedEngine, index: number, stride: number, baseline: number) {
    this.player = player;
    this.index = index;
    this.stride = stride;
    this.baseline = baseline;
  }

  read(): number {
    return this.player.graph.values[this.player.node * this.stride + this.index];
  }
}
