import type { Budget } from "../budget.js";
import { SAME_INSTANT } from "../laws.js";
import { timeOfTick } from "../markov/calendar.js";
import { type Chain, dot } from "../markov/chain.js";
import { Course } from "../markov/course.js";
import { areaOf, distributionAt, type Reading, rhythmOfCourse } from "./reading.js";

/** The expected values of two functions of a chain's state. */
export function readingOf(
  course: Course,
  first: ArrayLike<number>,
  second: ArrayLike<number>,
  budget: Budget,
): Reading {
  return {
    ...rhythmOfCourse(course),
    at(moment) {
      const distribution = distributionAt(course, moment);
      budget.spend(distribution.length / 4, "reading the Markov chain");
      return [dot(distribution, first), dot(distribution, second)];
    },
  };
}

/** The changes from up to down of a system that is one Markov chain. */
export class History {
  /** The chances of down and of up. */
  readonly reading: Reading;
  private readonly course: Course;
  private readonly up: Uint8Array;
  private readonly down: Uint8Array;
  private readonly budget: Budget;

  constructor(chain: Chain, isUp: (state: number) => boolean, budget: Budget) {
    this.course = new Course(chain, budget);
    this.up = new Uint8Array(chain.size).map((_, state) => Number(isUp(state)));
    this.down = this.up.map((isSo) => 1 - isSo);
    this.budget = budget;
    this.reading = readingOf(this.course, this.down, this.up, budget);
  }

  /** For a chain that stays down: whether it may never get there. */
  maySurvive(): boolean {
    return this.course.finalStates().some((state) => this.up[state]);
  }

  /** For a chain that stays down: the mean time until it is. */
  meanLife(): number {
    if (this.maySurvive()) return Infinity;
    const { course, budget } = this;
    const { chain } = course;
    const passing = course.inPassing();
    if (!chain.periodic) return dot(passing, this.up);
    // All the cycles at once, since the time up within a cycle is linear in where it starts.
    const cycles = new Course({ ...chain, start: passing }, budget, course.flow);
    return areaOf(readingOf(cycles, this.up, this.up, budget), chain.periodic.calendar.cycle, budget)[0];
  }

  failures(end: number): number {
    const { course, up, down, budget } = this;
    const { rows, targets, rates, periodic } = course.chain;
    const hazards = Float64Array.from(up, (isUp, state) => {
      let hazard = 0;
      for (let at = rows[state]; isUp && at < rows[state + 1]; at++) hazard += down[targets[at]] * rates[at];
      return hazard;
    });
    let total = end > 0 ? areaOf(readingOf(course, hazards, hazards, budget), end, budget)[0] : 0;
    for (let tick = 0, last = 0; periodic && timeOfTick(periodic.calendar, tick) <= end * SAME_INSTANT; tick++) {
      const time = timeOfTick(periodic.calendar, tick);
      const jump = periodic.jumps[tick % periodic.jumps.length];
      const before = course.flow.advance(course.at(last), time - last);
      total += before.reduce((sum, chance, state) => sum + chance * up[state] * down[jump[state]], 0);
      last = time;
    }
    return total;
  }
}
