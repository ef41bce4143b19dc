import type { Quantity } from "../../../models/measure.js";
import type { Engine } from "../../engine/engine.js";
import { Stop } from "../../engine/player.js";
import { ANY_UNIT } from "../../engine/table.js";
import { normalized, pickFrom } from "../choice.js";
import { GIVEN_UP, type Weighted, type Work } from "../weighted.js";
import { type Fault, faultsOf, restorationRate, sharesOf } from "./faults.js";

/** Extra faults for each restoration. A replica uses one of these, and is weighted against their mixture. */
const BOOSTS = [0.4, 1.5, 6];

/**
 * Forcing and failure biasing, for any model whose faults have hazards. The system can only be down during an
 * excursion, from a first fault until every unit is back. So a replica runs plainly to a random time, forces an
 * excursion to begin there, and adds extra faults to that one alone. Its weight then spans one excursion however
 * long the mission is.
 *
 * `span` is how long an outage lasts. `warmUp` is 0 for a long run whose cycles all start alike.
 */
export function biasing(engine: Engine, quantity: Quantity, span: number, warmUp: number, work: Work): Weighted {
  const {
    random,
    clock,
    probes: [probe],
  } = engine;
  const { kind } = quantity;
  const deadline = "time" in quantity ? quantity.time : Infinity;
  const endsAtFailure = kind === "failedBy" || kind === "lifetime";
  const excursion = new Excursion(engine, deadline, endsAtFailure, work);

  /** What the excursion that is now under way adds to the quantity, weighted. */
  const yieldOfExcursion = (failuresBefore: number): number => {
    engine.clearAreas();
    const weight = excursion.play();
    if (endsAtFailure) return weight * Number(engine.failedAt < Infinity);
    if (kind === "failures") return weight * (engine.failures - failuresBefore);
    return weight * (kind === "at" ? probe.read() : probe.area / (kind === "over" ? deadline : 1));
  };
  /** The same for excursions that begin at `time`, for each hour. */
  const densityAt = (time: number): number => {
    engine.start(deadline);
    if (!work.advance(engine, time, endsAtFailure ? Stop.atFailure : Stop.never)) return GIVEN_UP;
    if (!engine.isHome() || (endsAtFailure && engine.failedAt < Infinity)) return 0;
    const { failures } = engine;
    const weight = excursion.begin();
    return weight && weight * yieldOfExcursion(failures);
  };

  if (kind === "steady" && warmUp > 0) return { value: () => densityAt(warmUp * (1 + random.uniform())) };
  if (deadline === Infinity) {
    const cycle = (): number => {
      engine.start(Infinity);
      return work.advance(engine, Infinity, endsAtFailure ? Stop.atHomeOrFailure : Stop.atHome) ? clock.now : GIVEN_UP;
    };
    engine.start(Infinity);
    const startRate = faultsOf(engine).reduce((sum, fault) => sum + fault.hazard(), 0);
    const perCycle = (): number => densityAt(0) / startRate;
    return endsAtFailure ? { value: cycle, length: perCycle } : { value: perCycle, length: cycle };
  }

  // Only an excursion that begins within about an outage of the deadline is still under way there.
  const near = kind === "at" ? Math.min(deadline, 2 * span) : deadline;
  const startsAway = engine.fleet.states.some(({ pool }) => pool.failedAtStart > 0);
  const value = (): number => {
    const before = random.uniform() * (random.uniform() < 0.7 ? near : deadline);
    const later = densityAt(deadline - before) / ((before < near ? 0.7 / near : 0) + 0.3 / deadline);
    if (!startsAway) return later;
    engine.start(deadline);
    return later + (engine.isHome() && engine.up ? 0 : yieldOfExcursion(0));
  };
  return { value };
}

/** Plays the engine with extra faults superposed on its own. */
class Excursion {
  private readonly engine: Engine;
  private readonly deadline: number;
  private readonly endsAtFailure: boolean;
  private readonly work: Work;

  constructor(engine: Engine, deadline: number, endsAtFailure: boolean, work: Work) {
    this.engine = engine;
    this.deadline = deadline;
    this.endsAtFailure = endsAtFailure;
    this.work = work;
  }

  /** Forces a first fault now, and returns its hazard over the chance of choosing it. */
  begin(): number {
    const faults = faultsOf(this.engine);
    const chances = normalized(sharesOf(faults).map((share, index) => (faults[index].hazard() > 0 ? share : 0)));
    if (!chances) return 0;
    const index = pickFrom(chances, this.engine.random);
    const weight = faults[index].hazard() / chances[index];
    this.work.count(8 * faults.length);
    this.inject(faults[index]);
    return weight;
  }

  /** Plays until every unit is back, and returns the weight. */
  play(): number {
    const { engine, deadline, work } = this;
    const { clock, random, fleet } = engine;
    const boost = BOOSTS[Math.floor(random.uniform() * BOOSTS.length)];
    // For each boost, the logarithm of the path's density under it over that in the model.
    const logs = BOOSTS.map(() => 0);
    while (!engine.isHome() && clock.now < deadline && !(this.endsAtFailure && engine.failedAt < Infinity)) {
      const faults = engine.probes[0].read() === 0 ? faultsOf(engine) : [];
      const shares = sharesOf(faults);
      const since = clock.now;
      const pace =
        faults.length > 0
          ? restorationRate(engine) + (deadline < Infinity ? 1 / Math.max(deadline - since, deadline / 100) : 0)
          : 0;
      const note = (index: number): void => {
        const extra = index < 0 ? 0 : (pace * shares[index]) / faults[index].hazard();
        for (const [each, factor] of BOOSTS.entries()) logs[each] += Math.log1p(factor * extra);
      };
      const due = pace > 0 ? since + random.exponential() / (boost * pace) : Infinity;
      const { events } = engine;
      fleet.listener = (unit, from, to) => {
        fleet.listener = null;
        note(
          faults.findIndex(
            (fault) => fault.from === from && fault.to === to && (fault.unit === ANY_UNIT || fault.unit === unit),
          ),
        );
      };
      const finished = work.advance(engine, Math.min(due, deadline), Stop.atEvent);
      fleet.listener = null;
      work.steps += 20 + 8 * faults.length;
      if (!finished || clock.now === Infinity) return GIVEN_UP;
      for (const [each, factor] of BOOSTS.entries()) logs[each] -= factor * pace * (clock.now - since);
      if (engine.events > events || due >= deadline) continue;
      const index = pickFrom(shares, random);
      if (faults[index].hazard() === 0) return 0;
      note(index);
      work.count();
      this.inject(faults[index]);
    }
    return BOOSTS.length / logs.reduce((sum, log) => sum + Math.exp(log), 0);
  }

  private inject({ unit, from, to }: Fault): void {
    const { engine } = this;
    const chosen =
      unit === ANY_UNIT && from.pool.identified ? from.members[Math.floor(engine.random.uniform() * from.count)] : unit;
    if (from === to && chosen !== ANY_UNIT) engine.fleet.timers.heap.remove(2 * chosen + 1);
    engine.force(chosen, from, to);
  }
}
