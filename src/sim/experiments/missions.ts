import type { Quantity } from "../../models/measure.js";
import { Engine, Stop } from "../engine/engine.js";
import type { Probe } from "../engine/probe.js";
import { type Experiment, Observer, type Runner, signalsOf } from "./experiment.js";

/** The reading of one quantity from each replica. */
class Reading extends Observer {
  readonly index: number;
  readonly kind: Quantity["kind"];
  readonly time: number;
  /** Only the time of the first failure matters to it. */
  readonly endsAtFailure: boolean;
  readonly probe: Probe;
  stop: number = Stop.never;

  constructor(index: number, quantity: Quantity, probe: Probe) {
    super();
    this.index = index;
    this.kind = quantity.kind;
    this.time = "time" in quantity ? quantity.time : Infinity;
    this.endsAtFailure = quantity.kind === "failedBy" || quantity.kind === "lifetime";
    this.probe = probe;
  }

  take(engine: Engine): void {
    const { kind, probe } = this;
    const failed = engine.failedAt !== Infinity;
    if (kind === "failedBy") this.values.add(+failed);
    else if (kind === "at") this.values.add(probe.read());
    else if (kind === "lifetime") this.values.add(engine.failedAt);
    else if (kind === "failures") this.values.add(engine.failures);
    else this.values.add(probe.baseline + probe.area / this.time);
    if (this.endsAtFailure && failed) this.charge(engine.eventsAtFailure, engine.stepsAtFailure);
    else this.charge(engine.events, engine.steps());
  }
}

/** Each replica runs once from time 0, and every quantity is read from it as its time comes. */
export function missionRunner(experiment: Experiment): Runner {
  const engine = new Engine(experiment.model, signalsOf(experiment));
  return ({ stream, replicas, active, stepLimit }) => {
    const readings = active.map((index) => new Reading(index, experiment.quantities[index], engine.probes[index]));
    const inOrder = readings.toSorted((a, b) => a.time - b.time);
    for (const reading of inOrder.slice(inOrder.findLastIndex((each) => !each.endsAtFailure) + 1)) {
      reading.stop = Stop.atFailure;
    }
    engine.integrated = [...new Set(readings.filter(({ kind }) => kind === "over").map(({ probe }) => probe))];
    engine.stepLimit = stepLimit;
    engine.seed(stream);
    const stuckAt = play(engine, inOrder, replicas);
    if (stuckAt < 0) return { kind: "done", observed: readings.map((reading) => reading.observed()) };
    const unread = inOrder.slice(stuckAt).filter((reading) => !reading.endsAtFailure || engine.failedAt === Infinity);
    const stuck = unread.length > 0 ? unread : inOrder.slice(stuckAt);
    return { kind: "stuck", quantities: stuck.map(({ index }) => index), reached: engine.now };
  };
}

/** Returns the reading that a replica could not reach, or −1. */
function play(engine: Engine, readings: readonly Reading[], replicas: number): number {
  const horizon = readings[readings.length - 1].time;
  for (let replica = 0; replica < replicas; replica++) {
    engine.start(horizon);
    for (let index = 0; index < readings.length; index++) {
      const reading = readings[index];
      if (!engine.advance(reading.time, reading.stop)) return index;
      reading.take(engine);
    }
  }
  return -1;
}
