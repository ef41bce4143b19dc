import { fitText, lawText } from "../report/fit.js";
import { jsonText } from "../report/json.js";
import { readLifeData } from "../scenario/life-data/read.js";
import { LIMITS } from "../scenario/limits.js";
import { fitLives, type LawFit } from "../stats/fit/fit.js";
import { EXIT } from "./exit.js";
import { warn } from "./input.js";

interface FitFlags {
  readonly confidence?: number;
  readonly priorExponent?: number;
  readonly json?: boolean;
}

function isWithinLimits({ parameters: { shape, sigma, scale, median } }: LawFit): boolean {
  const { leastWeibullShape, largestLognormalSigma, largest } = LIMITS;
  return !(
    shape?.estimate < leastWeibullShape ||
    sigma?.estimate > largestLognormalSigma ||
    (scale ?? median)?.estimate > largest
  );
}

export function fitCommand(file: string, { confidence = 0.95, priorExponent = 1, json }: FitFlags): number {
  const { lives, warnings } = readLifeData(file);
  warnings.forEach(warn);
  const result = fitLives(lives, confidence, priorExponent, isWithinLimits);
  for (const fit of result.fits)
    if ("aic" in fit && !isWithinLimits(fit)) warn(`the ${fit.law} fit is too wide for a scenario to take`);
  const fits = result.fits.map((fit) => ("reason" in fit ? fit : { ...fit, scenario: lawText(fit) }));
  process.stdout.write(json ? jsonText({ format: 1, ...result, fits }) : fitText(file, result));
  return EXIT.fine;
}
