import type { Signal } from "../../models/measure.js";
import type { Model } from "../../models/model.js";
import { Fleet } from "./fleet.js";
import { lower } from "./lower.js";
import { Probe } from "./probe.js";
import { Random } from "./random.js";
import type { Gate, Structure } from "./structure.js";
import type { State } from "./table.js";

/** What ends `advance` before its time. */
export const Stop = { never: 0, atFailure: 1, atHome: 2 } as const;

/** A network search visits about this many nodes in the time of one event. */
const VISITS_PER_STEP = 2;

/** Plays replicas of one model, one at a time. */
export class Engine {
  readonly random = new Random("");
  /** One for each signal given. Equal signals share theirs. */
  readonly probes: readonly Probe[];
  /** The probes whose area is kept up to date. */
  integrated: readonly Probe[] = [];
  /** A replica that takes more steps than this is given up. */
  stepLimit = Infinity;

  now = 0;
  up = true;
  events = 0;
  /** Changes from up to down after time 0. */
  failures = 0;
  /** When the system was first down, and the counters as they stood then. */
  failedAt = Infinity;
  eventsAtFailure = 0;
  stepsAtFailure = 0;

  private readonly fleet: Fleet;
  private readonly structure: Structure;
  private readonly system: Gate;
  private visits = 0;
  /** When the first of the exponential clocks rings. They share this one entry beside the queue. */
  private nextRandom = Infinity;

  /** `Stop.atHome` waits until no unit is in a state that `isAway`. */
  constructor(
    model: Model,
    signals: readonly Signal[],
    isAway?: (state: State, index: number, pool: number) => boolean,
  ) {
    const table = lower(
      model,
      signals.flatMap((signal) => (signal.kind === "blockDown" ? signal.block : [])),
    );
    for (const [pool, { states }] of table.pools.entries()) {
      for (const [index, state] of states.entries()) state.away = isAway?.(state, index, pool) ? 1 : 0;
    }
    this.fleet = new Fleet(table, this.random);
    this.structure = table.structure;
    this.system = table.system;
    const probes = new Map(
      signals.map((signal) => [JSON.stringify(signal), new Probe(signal, model, table, this.fleet)]),
    );
    this.probes = signals.map((signal) => probes.get(JSON.stringify(signal)) as Probe);
  }

  /** What follows depends on the stream's name alone. */
  seed(stream: string): void {
    this.random.seed(stream);
    this.fleet.forget();
  }

  /** Begins a replica that will not be advanced past `horizon`, and plays the events of time 0. */
  start(horizon: number): void {
    this.fleet.start(horizon);
    this.now = 0;
    this.events = 0;
    this.visits = 0;
    this.failures = 0;
    this.failedAt = Infinity;
    this.up = false;
    this.clearAreas();
    this.finishInstant();
    if (!this.up) this.noteFirstFailure();
  }

  /** Plays the events up to and at `until`. Returns false if the replica was given up. */
  advance(until: number, stop: number): boolean {
    const fleet = this.fleet;
    const end = Math.min(fleet.timers.endOfInstant(until), Number.MAX_VALUE);
    for (;;) {
      if (this.steps() > this.stepLimit) return false;
      if (stop === Stop.atFailure && this.failedAt !== Infinity) return true;
      const nextTimer = fleet.timers.heap.firstTime();
      const time = this.nextRandom < nextTimer ? this.nextRandom : nextTimer;
      if (time > end) break;
      this.passTime(time);
      this.events++;
      if (time < nextTimer) fleet.fireRandom(time);
      else this.fireTimer();
      this.finishInstant();
      if (stop === Stop.atHome && fleet.away === 0) return true;
    }
    if (until > this.now) this.passTime(until);
    return true;
  }

  isHome(): boolean {
    return this.fleet.away === 0;
  }

  /** The work of this replica so far, in units of about one event. */
  steps(): number {
    return this.events + this.fleet.chores + this.visits;
  }

  clearAreas(): void {
    for (let index = 0; index < this.integrated.length; index++) this.integrated[index].area = 0;
  }

  private passTime(time: number): void {
    for (let index = 0; index < this.integrated.length; index++) {
      const probe = this.integrated[index];
      probe.area += (probe.read() - probe.baseline) * (time - this.now);
    }
    this.now = time;
  }

  private fireTimer(): void {
    this.fleet.timers.gather(this.now);
    this.fleet.fireTimer(this.now);
  }

  /** Plays what else is due now, and only then looks at the system. */
  private finishInstant(): void {
    const fleet = this.fleet;
    if (fleet.timers.heap.size > 0) this.fireTimersDue();
    if (!this.structure.isSettled()) this.visits += Math.ceil(this.structure.settle() / VISITS_PER_STEP);
    if (this.up !== this.system.up) this.noteChange();
    const rate = fleet.rates.total();
    this.nextRandom = rate > 0 ? this.now + this.random.exponential() / rate : Infinity;
  }

  private fireTimersDue(): void {
    while (this.fleet.timers.heap.firstTime() <= this.now && this.steps() <= this.stepLimit) {
      this.events++;
      this.fleet.fireTimer(this.now);
    }
  }

  private noteChange(): void {
    this.up = !this.up;
    if (this.up) return;
    this.failures++;
    if (this.failedAt === Infinity) this.noteFirstFailure();
  }

  private noteFirstFailure(): void {
    this.failedAt = this.now;
    this.eventsAtFailure = this.events;
    this.stepsAtFailure = this.steps();
  }
}
