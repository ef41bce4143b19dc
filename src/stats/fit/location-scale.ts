import erfc from "@stdlib/math-base-special-erfc";
import { normalCritical } from "../quantiles.js";
import type { Life } from "./life.js";

/** A standard law of log-lives: at z, the logarithm of its density or of its survival, and that logarithm's slope. */
export interface Family {
  log(z: number, failed: boolean): number;
  slope(z: number, failed: boolean): number;
}

/** That of a Weibull life. */
export const SMALLEST_EXTREME: Family = {
  log: (z, failed) => (failed ? z : 0) - Math.exp(z),
  slope: (z, failed) => (failed ? 1 : 0) - Math.exp(z),
};

const logDensity = (z: number): number => -(z * z + Math.log(2 * Math.PI)) / 2;

/** Far out, erfc underflows, and the asymptotic series of Mills' ratio takes over. */
function logTail(z: number): number {
  if (z < 0) return Math.log1p(-erfc(-z / Math.SQRT2) / 2);
  if (z < 35) return Math.log(erfc(z / Math.SQRT2) / 2);
  return logDensity(z) - Math.log(z) + Math.log1p(-1 / z ** 2 + 3 / z ** 4 - 15 / z ** 6);
}

export const NORMAL: Family = {
  log: (z, failed) => (failed ? logDensity(z) : logTail(z)),
  slope: (z, failed) => (failed ? -z : z > 1e4 ? -z : -Math.exp(logDensity(z) - logTail(z))),
};

export interface Bounded {
  readonly estimate: number;
  readonly low: number;
  readonly high: number;
}

export interface LogFit {
  /** The mean or mode of the logarithm of a life, and its spread. */
  readonly location: Bounded;
  readonly spread: Bounded;
  readonly logLikelihood: number;
}

const FARTHEST = 2 ** 40;

/** The zero of a falling function, searched outwards from `start`. Infinite if there is none on that side. */
function zeroOf(f: (x: number) => number, start: number, farthest = FARTHEST): number {
  let [near, atNear] = [start, f(start)];
  const direction = Math.sign(atNear);
  let [far, atFar] = [near, atNear];
  for (let step = 0.25; direction * atFar > 0; step *= 2) {
    if (step > farthest) return direction * Infinity;
    [near, atNear, far] = [far, atFar, start + direction * step];
    atFar = f(far);
  }
  // The Illinois method, with a halving now and then and wherever a value has overflowed.
  for (let round = 1; round < 400 && atFar !== 0 && Math.abs(far - near) > 1e-13 * (1 + Math.abs(far)); round++) {
    const share = atFar / (atFar - atNear);
    const next = far + (near - far) * (round % 4 !== 0 && share > 0 && share < 1 ? share : 0.5);
    const value = f(next);
    if (value > 0 !== atFar > 0) [near, atNear] = [far, atFar];
    else atNear /= 2;
    [far, atFar] = [next, value];
  }
  return far;
}

/**
 * The maximum-likelihood fit with right censoring, with profile-likelihood intervals. With z = steepness × y − shift for
 * a log-life y, the log-likelihood is concave in both, so each search has one answer however flat the top is.
 */
export function fitLogLives(lives: readonly Life[], family: Family, risk: number): LogFit {
  const failed = lives.filter((life) => life.failed);
  const failures = failed.reduce((sum, { count }) => sum + count, 0);
  const centre = failed.reduce((sum, { time, count }) => sum + count * Math.log(time), 0) / failures;
  const points = lives.map((life) => ({ ...life, y: Math.log(life.time) - centre }));
  const sum = (steepness: number, shift: number, term: (z: number, failed: boolean, y: number) => number): number =>
    points.reduce((total, { y, failed, count }) => total + count * term(steepness * y - shift, failed, y), 0);
  const logLikelihood = (steepness: number, shift: number): number =>
    failures * (Math.log(steepness) - centre) + sum(steepness, shift, family.log);

  const bestShift = (steepness: number): number => zeroOf((shift) => -sum(steepness, shift, family.slope), 0, 2 ** 100);
  /** The slope of the log-likelihood as the steepness grows about a fixed location. */
  const gain = (steepness: number, location: number): number =>
    failures / steepness +
    sum(steepness, steepness * location, (z, failed, y) => family.slope(z, failed) * (y - location));
  const overLogs = (f: (steepness: number) => number, start: number): number =>
    Math.exp(zeroOf((log) => f(Math.exp(log)), Math.log(start), 32));

  const steepness = overLogs((each) => gain(each, bestShift(each) / each), 1);
  const location = bestShift(steepness) / steepness;
  const top = logLikelihood(steepness, steepness * location);
  const floor = top - normalCritical(risk) ** 2 / 2;
  const interval = (profile: (x: number) => number, best: number, farthest: number): number[] =>
    [-1, 1].map((side) => best + side * zeroOf((distance) => profile(best + side * distance) - floor, 0, farthest));

  const [flattest, steepest] = interval(
    (log) => logLikelihood(Math.exp(log), bestShift(Math.exp(log))),
    Math.log(steepness),
    32,
  );
  const [low, high] = interval(
    (each) => {
      const best = overLogs((candidate) => gain(candidate, each), steepness);
      return logLikelihood(best, best * each);
    },
    location,
    1024,
  );
  return {
    location: { estimate: centre + location, low: centre + low, high: centre + high },
    spread: { estimate: 1 / steepness, low: Math.exp(-steepest), high: Math.exp(-flattest) },
    logLikelihood: top,
  };
}
