import erfc from "@stdlib/math-base-special-erfc";
import gammaincinv from "@stdlib/math-base-special-gammaincinv";
import { type Life, type Totals, totalsOf } from "./life.js";
import { type Bounded, fitLogLives, NORMAL, SMALLEST_EXTREME } from "./location-scale.js";

export interface LawFit {
  readonly law: "exponential" | "weibull" | "lognormal";
  readonly parameters: Readonly<Record<string, Bounded>>;
  readonly logLikelihood: number;
  /** Akaike's criterion. The lowest is the best. */
  readonly aic: number;
}

/** What docs/life-data.md describes. */
export interface LifeFits extends Totals {
  readonly censored: number;
  readonly confidence: number;
  readonly fits: readonly (LawFit | { readonly law: LawFit["law"]; readonly reason: string })[];
  /** The law to use. Null with no failures. */
  readonly best: LawFit["law"] | null;
  /** The p-value of a constant failure rate, against the Weibull law. */
  readonly constantRatePValue?: number;
  readonly bayesian: { readonly priorExponent: number } & (
    | { readonly shape: number; readonly rate: Bounded }
    | { readonly reason: string }
  );
}

/** The exponential law stands unless another is better by this much, which is more than chance usually gives. */
const CLEAR_GAIN = 2;

/** Only a law that `isUsable` can be the best. */
export function fitLives(
  all: readonly Life[],
  confidence: number,
  priorExponent: number,
  isUsable: (fit: LawFit) => boolean = () => true,
): LifeFits {
  const risk = 1 - confidence;
  const totals = totalsOf(all);
  const { failures, exposure } = totals;
  const lives = merged(all);
  const gammaRate = (shape: number, upper: boolean): number =>
    shape === 0 ? 0 : gammaincinv(risk / 2, shape, upper) / exposure;
  const fit = (law: LawFit["law"], parameters: LawFit["parameters"], logLikelihood: number, free = 2): LawFit => ({
    law,
    parameters,
    logLikelihood,
    aic: 2 * free - 2 * logLikelihood,
  });

  // Garwood's interval, which also holds for a test that ended at a set time.
  const rate = { estimate: failures / exposure, low: gammaRate(failures, false), high: gammaRate(failures + 1, true) };
  const exponential = fit(
    "exponential",
    { rate, mean: inverse(rate) },
    failures && failures * (Math.log(rate.estimate) - 1),
    1,
  );
  const reason = whyNoShape(lives);
  const shaped = (law: "weibull" | "lognormal"): LifeFits["fits"][number] => {
    if (reason) return { law, reason };
    const { location, spread, logLikelihood } = fitLogLives(lives, law === "weibull" ? SMALLEST_EXTREME : NORMAL, risk);
    const middle = {
      estimate: Math.exp(location.estimate),
      low: Math.exp(location.low),
      high: Math.exp(location.high),
    };
    if (![logLikelihood, middle.estimate].every(Number.isFinite)) return { law, reason: "the fit did not converge" };
    return fit(
      law,
      law === "weibull" ? { shape: inverse(spread), scale: middle } : { median: middle, sigma: spread },
      logLikelihood,
    );
  };
  const [weibull, lognormal] = [shaped("weibull"), shaped("lognormal")];
  const [rival] = [weibull, lognormal]
    .filter((each) => "aic" in each)
    .filter(isUsable)
    .sort((a, b) => a.aic - b.aic);

  const shape = failures - priorExponent + 1;
  const posterior = (): Bounded => ({
    estimate: shape / exposure,
    low: gammaRate(shape, false),
    high: gammaRate(shape, true),
  });
  return {
    failures,
    censored: all.reduce((sum, { count }) => sum + count, 0) - failures,
    exposure,
    confidence,
    fits: [exponential, weibull, lognormal],
    best: failures === 0 ? null : rival && rival.aic < exponential.aic - CLEAR_GAIN ? rival.law : "exponential",
    constantRatePValue:
      "aic" in weibull ? erfc(Math.sqrt(Math.max(0, weibull.logLikelihood - exponential.logLikelihood))) : undefined,
    bayesian:
      shape > 0
        ? { priorExponent, shape, rate: posterior() }
        : { priorExponent, reason: `the posterior is improper; it needs a prior exponent below ${failures + 1}` },
  };
}

const inverse = ({ estimate, low, high }: Bounded): Bounded => ({
  estimate: 1 / estimate,
  low: 1 / high,
  high: 1 / low,
});

/** Equal rows as one, in the order of time. Surviving no time says nothing. */
function merged(lives: readonly Life[]): Life[] {
  const result: Life[] = [];
  const telling = lives.filter(({ time, failed, count }) => count > 0 && (failed || time > 0));
  for (const life of telling.sort((a, b) => a.time - b.time || +b.failed - +a.failed)) {
    const last = result.at(-1);
    if (last?.time === life.time && last.failed === life.failed)
      result[result.length - 1] = { ...last, count: last.count + life.count };
    else result.push(life);
  }
  return result;
}

function whyNoShape(lives: readonly Life[]): string | undefined {
  const first = lives.find(({ failed }) => failed);
  if (!first) return "there are no failures";
  if (first.time === 0) return "a failure at time 0 has no likelihood under this law; model it with failedAtStart";
  return first.time === lives.at(-1)?.time
    ? "all failures are at the last time, so the likelihood has no maximum"
    : undefined;
}
