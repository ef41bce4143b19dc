import { Refusal } from "../problems.js";

const ended = (hazard: number): number => -Math.expm1(-hazard);
const MOST_TESTS = 1e7;

/** The standard's laws, as the probability of being failed at their last argument, by their numbers of arguments. */
export const BUILT_INS: Record<string, Record<number, (...values: number[]) => number>> = {
  exponential: { 2: (rate, time) => ended(rate * time) },
  GLM: {
    4: (onDemand, rate, repair, time) => {
      const total = rate + repair;
      return total === 0 ? onDemand : (rate / total) * ended(total * time) + onDemand * Math.exp(-total * time);
    },
  },
  Weibull: { 4: (scale, shape, shift, time) => (time <= shift ? 0 : ended(((time - shift) / scale) ** shape)) },
  "periodic-test": {
    4: (rate, period, first, time) => ended(rate * (time <= first ? time : testsBefore(time, period, first).since)),
    5: (rate, repair, period, first, time) => periodicTest(rate, 0, repair, period, first, 0, 0, 1, 1, 0, time),
    11: periodicTest,
  },
};

/** A test at exactly `time` has not happened yet. */
function testsBefore(time: number, period: number, first: number): { tests: number; since: number } {
  if (period <= 0) throw new Refusal("the time between tests must be above 0");
  const tests = Math.ceil(((time - first) / period) * (1 - 1e-12));
  return { tests, since: time - first - (tests - 1) * period };
}

type State = readonly [working: number, failed: number, inRepair: number];

function periodicTest(...values: number[]): number {
  const [rate, rateInTest, repair, period, first, harm, duration, usableInTest, coverage, badRestart, time] = values;
  if (time <= first) return ended(rate * time);
  if (duration > period) throw new Refusal("a test cannot last longer than the time between tests");
  if (Math.max(harm, coverage, badRestart) > 1) throw new Refusal("a probability must be from 0 to 1");
  const { tests, since } = testsBefore(time, period, first);
  if (tests > MOST_TESTS) throw new Refusal(`more than the limit of ${MOST_TESTS} tests fall within the mission`);

  const run = ([working, failed, inRepair]: State, span: number): State => {
    const repaired = ended(repair * span);
    const gap = Math.abs(repair - rate) * span;
    const stillWorking = repair * span * Math.exp(-Math.min(rate, repair) * span) * (gap === 0 ? 1 : ended(gap) / gap);
    const failedAgain = badRestart * repaired + (1 - badRestart) * Math.max(0, repaired - stillWorking);
    return [
      working * Math.exp(-rate * span) + inRepair * (1 - badRestart) * stillWorking,
      failed + working * ended(rate * span) + inRepair * failedAgain,
      inRepair * Math.exp(-repair * span),
    ];
  };
  /** From the start of a test. A unit that is in repair then is not tested. */
  const cycle = ([working, failed, inRepair]: State, span: number): State => {
    const inTest = Math.min(span, duration);
    const [back, failedAgain, waiting] = run([0, 0, inRepair], inTest);
    const sound = working * (1 - harm) * Math.exp(-rateInTest * inTest);
    const faulty = failed + working * (harm + (1 - harm) * ended(rateInTest * inTest));
    if (span <= duration) {
      return usableInTest
        ? [back + sound, failedAgain + faulty, waiting]
        : [back, failedAgain + faulty + sound, waiting];
    }
    const missed = faulty * (1 - coverage) + sound * badRestart;
    return run([back + sound * (1 - badRestart), failedAgain + missed, waiting + faulty * coverage], span - duration);
  };

  let state = run([1, 0, 0], first);
  // The smallest step past the end of a test that fills its whole period lets that test finish.
  for (let test = 1; test < tests; test++) state = cycle(state, Math.max(period, duration * (1 + Number.EPSILON)));
  const [, failed, inRepair] = cycle(state, since);
  return Math.min(1, failed + inRepair);
}
