import type { Engine } from "../../engine/engine.js";
import { ANY_UNIT, type Exit, Rank, type State } from "../../engine/table.js";
import { normalized } from "../choice.js";
import { hazardAt } from "../hazards.js";

/** A fault, a transient or a shock that can come now. Without a timer, it stands for any unit of its state. */
export interface Fault {
  readonly unit: number;
  readonly from: State;
  readonly to: State;
  /** Its rate now, which a timer's law changes with age. */
  hazard(): number;
  /** The part of its kind that it is: 1, or 1 over the units that have such a timer. */
  readonly part: number;
}

/** Every exit of a source and of a unit in service is a fault, and so is a permanent fault of one that is out. */
export function faultsOf({ fleet, random }: Engine): Fault[] {
  const faults: Fault[] = [];
  for (const from of fleet.states) {
    if (from.count === 0) continue;
    for (const [index, to] of from.targets.entries()) {
      const rate = from.count * from.targetRates[index];
      if (from.targetRanks[index] >= Rank.fault) faults.push({ unit: ANY_UNIT, from, to, hazard: () => rate, part: 1 });
    }
    for (const [lane, exit] of [from.life, from.phase].entries()) {
      if (!exit || exit.rank < Rank.fault || exit.pace === 0) continue;
      for (const unit of from.members.subarray(0, from.count)) {
        const hazard = (): number =>
          exit.pace * (exit.uncertain?.of(unit, random) ?? hazardAt(exit.law, fleet.timers.ageOf(2 * unit + lane)));
        for (const [to, chance] of outcomesOf(exit))
          faults.push({ unit, from, to, hazard: () => chance * hazard(), part: 1 / from.count });
      }
    }
  }
  return faults;
}

function outcomesOf({ to, toMissed, coverage }: Exit): [State, number][] {
  const outcomes: [State, number][] = [
    [to, coverage],
    [toMissed, 1 - coverage],
  ];
  return outcomes.filter(([, chance]) => chance > 0);
}

/** Half by their rates, and half equally among their kinds, so that a rare kind such as a missed fault is tried too. */
export function sharesOf(faults: readonly Fault[]): number[] {
  const balanced = normalized(faults.map(({ part }) => part)) ?? [];
  const natural = normalized(faults.map((fault) => fault.hazard())) ?? balanced;
  return balanced.map((share, index) => (share + natural[index]) / 2);
}

/**
 * About how often something is put right now. The timers of repairs may be looked at, unlike those of faults, and
 * doing so keeps the weight of a long repair bounded.
 */
export function restorationRate({ fleet, clock }: Engine): number {
  let rate = 0;
  let next = Infinity;
  for (const { count, phase, members, targetRates, targetRanks } of fleet.states) {
    if (count === 0) continue;
    for (const [index, each] of targetRates.entries()) if (targetRanks[index] < Rank.fault) rate += count * each;
    if (!phase || phase.rank >= Rank.fault) continue;
    for (const unit of members.subarray(0, count)) next = Math.min(next, fleet.timers.dueOf(2 * unit + 1));
  }
  return next > clock.now ? rate + 1 / (next - clock.now) : rate;
}
