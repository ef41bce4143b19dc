import type { ProcessorArray } from "../../models/architectures/processor-array.js";
import { isDeterministic } from "../../models/law.js";
import { between, binomial, type Counts, convolve, dense } from "../binomial.js";
import { type Moment, notCovered } from "./formula.js";
import { atLeast, contained, type Odds, unlessMissed } from "./odds.js";
import { unitOdds } from "./unit.js";

const MOST_WORK = 4e8;
/** States this much less likely than the answer are dropped. */
const PRUNED = 1e-16;

export function transientRates({ modules: { transient } }: ProcessorArray): [hit: number, recovery: number] {
  const { occurrence, recovery = { kind: "exponential", rate: 0 } } = transient ?? {};
  if (occurrence?.kind !== "exponential" || recovery.kind !== "exponential")
    return notCovered("reconfigurations, unless the laws of transients are exponential");
  return [occurrence.rate, recovery.rate];
}

/**
 * The odds that at most `spares` of `size` modules are out throughout. Between reconfigurations their number only
 * grows, so it is enough to look just before each one, and to carry forward how many are dead and how many upset.
 */
export function poolThroughout(
  array: ProcessorArray,
  size: number,
  spares: number,
  reconfigurations: number,
  moment: Moment,
  module: (time: number) => Odds,
): Odds {
  const { modules, schedule } = array;
  if (modules.failure && isDeterministic(modules.failure))
    notCovered("faults at set times together with reconfigurations");
  if (moment.time === Infinity || reconfigurations > 1e5) notCovered("this many reconfigurations");
  const permanent = (time: number): Odds =>
    unitOdds("modules", { ...modules, transient: undefined }, { ...moment, time });
  const atEnd = permanent(moment.time);
  const ends = [...Array.from({ length: reconfigurations }, (_, index) => (index + 1) * schedule.period), moment.time];
  const floor = Math.max(
    ...[ends[0] * (1 - 1e-9), moment.time].map((time) => contained(atLeast(size - spares, size, module(time))).down),
  );

  return unlessMissed(size, atEnd, () => {
    const deadBy = (time: number): number => permanent(time).down / (atEnd.up + atEnd.down);
    const pool = new PoolStates(size, spares, floor, transientRates(array));
    let [start, dead] = [0, 0];
    for (const end of ends) {
      pool.die(dead < 1 ? Math.min(1, Math.max(0, deadBy(end) - dead) / (1 - dead)) : 0);
      pool.meetTransients(Math.max(0, end - start));
      [start, dead] = [end, deadBy(end)];
    }
    return { up: pool.surviving(), down: pool.lost, missed: 0 };
  });
}

/** The joint distribution of dead and upset modules among the histories in which the spares have sufficed. */
class PoolStates {
  lost = 0;
  /** By dead × (spares + 1) + upset. */
  private chances = new Map([[0, 1]]);
  private work = 0;
  private readonly size: number;
  private readonly spares: number;
  private readonly floor: number;
  private readonly rates: [hit: number, recovery: number];

  /** `floor` is a lower bound on the probability that the spares run out. */
  constructor(size: number, spares: number, floor: number, rates: [number, number]) {
    this.size = size;
    this.spares = spares;
    this.floor = floor;
    this.rates = rates;
  }

  surviving(): number {
    return [...this.chances.values()].reduce((sum, chance) => sum + chance, 0);
  }

  die(chance: number): void {
    this.step((_dead, upset, add) =>
      forEach(binomial(upset, chance, 1 - chance), (deaths, share) => add(deaths, upset - deaths, share)),
    );
    this.step((dead, upset, add) => this.takeOut(dead + upset, chance, (deaths, share) => add(deaths, upset, share)));
  }

  meetTransients(duration: number): void {
    const [hit, recovery] = this.rates;
    const wasHit = -Math.expm1(-hit * duration);
    if (wasHit === 0) return;
    const becomesUpset = (-Math.expm1(-(hit + recovery) * duration) * hit) / (hit + recovery);
    const staysUpset = Math.min(1, becomesUpset + Math.exp(-(hit + recovery) * duration));
    const stillUpset = Math.min(1, becomesUpset / wasHit);
    const amongHit: Counts[] = [];
    // The modules that are hit depend on the state only through the number that are out already.
    const byOut = new Map<number, { newlyUpset: number[]; lost: number }>();
    this.step((dead, upset, add) => {
      let fresh = byOut.get(dead + upset);
      if (!fresh) {
        const newlyUpset = new Array<number>(this.spares - dead - upset + 1).fill(0);
        const lost = this.takeOut(dead + upset, wasHit, (hits, share) => {
          amongHit[hits] ??= binomial(hits, stillUpset, 1 - stillUpset);
          this.work += amongHit[hits].terms.length;
          forEach(amongHit[hits], (count, part) => {
            newlyUpset[count] += share * part;
          });
        });
        fresh = { newlyUpset, lost };
        byOut.set(dead + upset, fresh);
      }
      this.work += (upset + 1) * fresh.newlyUpset.length;
      for (const [count, share] of convolve(
        dense(binomial(upset, staysUpset, 1 - staysUpset)),
        fresh.newlyUpset,
      ).entries())
        add(0, count, share);
      return fresh.lost;
    });
  }

  /** Visits each number of further modules that can go out within the spares, and returns the chance of more. */
  private takeOut(out: number, chance: number, visit: (count: number, share: number) => void): number {
    const counts = binomial(this.size - out, chance, 1 - chance);
    this.work += 4 * counts.terms.length;
    forEach(counts, (count, share) => out + count <= this.spares && visit(count, share));
    return between(counts, this.spares - out + 1);
  }

  /** `spread` hands a state's probability on through `add`, and may return the share that is lost. */
  private step(
    spread: (dead: number, upset: number, add: (deaths: number, upset: number, share: number) => void) => unknown,
  ): void {
    const width = this.spares + 1;
    const least = PRUNED * Math.min(this.floor, this.surviving());
    const next = new Map<number, number>();
    for (const [state, chance] of this.chances) {
      const dead = Math.floor(state / width);
      const lost = spread(dead, state % width, (deaths, upset, share) => {
        if (chance * share <= least / width) return;
        const key = (dead + deaths) * width + upset;
        next.set(key, (next.get(key) ?? 0) + chance * share);
        this.work += 10;
      });
      this.lost += chance * Number(lost ?? 0);
      if (this.work > MOST_WORK) notCovered("this many spares and reconfigurations");
    }
    this.chances = next;
  }
}

function forEach({ first, terms }: Counts, visit: (count: number, share: number) => unknown): void {
  for (let index = 0; index < terms.length; index++) visit(first + index, terms[index]);
}
