import { horizonOf, isOfFirstFailure, type Quantity } from "../../models/measure.js";
import { CachedEngine } from "../cache/cached-engine.js";
import { playLives } from "../cache/lives.js";
import { type Player, type Probe, Stop } from "../engine/player.js";
import { Observer, type Runner } from "./experiment.js";

/** The reading of one quantity from each replica. */
export class Reading extends Observer {
  readonly index: number;
  readonly kind: Quantity["kind"];
  readonly time: number;
  readonly endsAtFailure: boolean;
  readonly probe: Probe;
  stop: number = Stop.never;

  constructor(index: number, quantity: Quantity, probe: Probe) {
    super();
    this.index = index;
    this.kind = quantity.kind;
    this.time = horizonOf(quantity);
    this.endsAtFailure = isOfFirstFailure(quantity);
    this.probe = probe;
  }

  valueIn(player: Player): number {
    const { kind, probe } = this;
    if (kind === "failedBy") return +(player.failedAt !== Infinity);
    if (kind === "at") return probe.read();
    if (kind === "lifetime") return player.failedAt;
    return kind === "failures" ? player.failures : probe.baseline + probe.area / this.time;
  }

  take(player: Player): void {
    const failed = player.failedAt !== Infinity;
    this.values.add(this.valueIn(player));
    if (this.endsAtFailure && failed) this.charge(player.eventsAtFailure, player.stepsAtFailure);
    else this.charge(player.events, player.steps());
  }
}

/** Each replica runs once from time 0, and every quantity is read from it as its time comes. */
export function missionRunner(player: Player, quantities: readonly Quantity[]): Runner {
  return ({ stream, replicas, active, stepLimit }) => {
    const readings = active.map((index) => new Reading(index, quantities[index], player.probes[index]));
    const inOrder = readings.toSorted((a, b) => a.time - b.time);
    for (const reading of inOrder.slice(inOrder.findLastIndex((each) => !each.endsAtFailure) + 1)) {
      reading.stop = Stop.atFailure;
    }
    player.integrated = [...new Set(readings.filter(({ kind }) => kind === "over").map(({ probe }) => probe))];
    player.recordsFailures = readings.some(({ kind }) => kind !== "at" && kind !== "over");
    player.stepLimit = stepLimit;
    player.seed(stream);
    const areLives = player instanceof CachedEngine && readings.every(({ endsAtFailure }) => endsAtFailure);
    const stuckAt = areLives ? playLives(player, inOrder, replicas) : play(player, inOrder, replicas);
    if (stuckAt < 0) return { kind: "done", observed: readings.map((reading) => reading.observed()) };
    const unread = inOrder.slice(stuckAt).filter((reading) => !reading.endsAtFailure || player.failedAt === Infinity);
    const stuck = unread.length > 0 ? unread : inOrder.slice(stuckAt);
    return { kind: "stuck", quantities: stuck.map(({ index }) => index), reached: player.clock.now };
  };
}

/** Returns the reading that a replica could not reach, or −1. */
function play(player: Player, readings: readonly Reading[], replicas: number): number {
  const horizon = readings[readings.length - 1].time;
  for (let replica = 0; replica < replicas; replica++) {
    player.start(horizon);
    for (let index = 0; index < readings.length; index++) {
      const reading = readings[index];
      if (!player.advance(reading.time, reading.stop)) return index;
      reading.take(player);
    }
  }
  return -1;
}
