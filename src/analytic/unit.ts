import type { Behaviour } from "../models/model.js";
import { endedBy, meanOf } from "./laws.js";
import type { Odds } from "./odds.js";

/** A closed form's assumptions do not hold. The message says which. */
export class NotCovered extends Error {}

/** The odds of one unit of the named kind. */
export type UnitOdds = (name: string, behaviour: Behaviour) => Odds;

/**
 * The odds of independent units at `time`; Infinity is the long run. With `throughout`, they must also be the
 * odds for all of [0, time], which holds only if nothing ever comes back.
 */
export function unitsAt(time: number, throughout: boolean): UnitOdds {
  return (name, unit) => {
    const { failure, repair, failedAtStart, coverage, disables } = unit;
    const refuse = (what: string): never => {
      throw new NotCovered(`the closed form does not cover ${what} (${name})`);
    };
    if (unit.transient) refuse("transients");
    if (unit.standby) refuse("standby");
    if (!failure && failedAtStart === 0) return { up: 1, down: 0, missed: 0 };
    const missing = failure && disables !== "none" ? 1 - coverage : 0;
    if (!repair) {
      if (missing > 0 && unit.detection) refuse("the detection of missed faults");
      const [failed, working] = endedBy(failure, time);
      const sound = 1 - failedAtStart;
      return {
        up: sound * working,
        down: failedAtStart + sound * failed * (missing > 0 ? coverage : 1),
        missed: sound * failed * missing,
      };
    }

    if (throughout) refuse("the first failure of a system with repair");
    if (unit.crew !== undefined) refuse("repair crews");
    if (failure && coverage < 1) refuse("repair together with missed faults");
    if (failure?.kind === "exponential" && repair.kind === "exponential") {
      const rate = failure.rate + repair.rate;
      const [settled, remembered] = endedBy({ kind: "exponential", rate }, time);
      const up = (settled * repair.rate) / rate + remembered * (1 - failedAtStart);
      return { up, down: (settled * failure.rate) / rate + remembered * failedAtStart, missed: 0 };
    }
    if (time < Infinity || !failure) return refuse("repair at a finite time unless both laws are exponential");
    if (failure.kind === "every" || repair.kind === "every" || (failure.kind === "fixed" && repair.kind === "fixed")) {
      return refuse("units that fail or return in step");
    }
    const cycle = meanOf(failure) + meanOf(repair);
    return { up: meanOf(failure) / cycle, down: meanOf(repair) / cycle, missed: 0 };
  };
}
