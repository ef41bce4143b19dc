import type { LawFit, LifeFits } from "../stats/fit/fit.js";
import { countText, percentText, toDigits } from "./numbers.js";
import { aligned, printable } from "./text.js";

const FEW_FAILURES = 10;

const short = (value: number): string => toDigits(value, 4);
const withInterval = ({ estimate, low, high }: LawFit["parameters"][string]): string[] => [
  short(estimate),
  `[${short(low)}, ${short(high)}]`,
];

/** The law as a scenario writes it. */
export function lawText({ law, parameters }: LawFit): string {
  const pair = (name: string): string => `${name}: ${toDigits(parameters[name].estimate, 6)}`;
  return law === "exponential"
    ? `{ ${pair("rate")} }`
    : `{ ${law}: { ${Object.keys(parameters).map(pair).join(", ")} } }`;
}

export function fitText(file: string, result: LifeFits): string {
  const { failures, censored, exposure, confidence, fits, best, constantRatePValue, bayesian } = result;
  const made = fits.filter((fit) => "aic" in fit);
  const lowest = Math.min(...made.map(({ aic }) => aic));
  const rows = fits.flatMap((fit) => {
    if ("reason" in fit) return [[fit.law, `no fit: ${fit.reason}`]];
    return Object.entries(fit.parameters).map(([name, value], place) => [
      place === 0 ? fit.law : "",
      name,
      ...withInterval(value),
      ...(place === 0 ? [fit.logLikelihood.toFixed(3), `+${(fit.aic - lowest).toFixed(1)}`] : [""]),
    ]);
  });
  const level = percentText(confidence);
  const prior = `prior exponent ${bayesian.priorExponent}`;
  const chosen = made.find(({ law }) => law === best);
  const close = made.filter((fit) => fit !== chosen && fit.aic < lowest + 2).map(({ law }) => law);
  const lines = [
    `${printable(file)}: ${countText(failures)} failed, ${countText(censored)} censored, ${toDigits(exposure, 7)} h on test`,
    ...aligned([["law", "parameter", "estimate", `${level} interval`, "log-likelihood", "AIC"], ...rows]),
    "",
    "rate" in bayesian
      ? `Bayesian rate (${prior}): ${withInterval(bayesian.rate).join(" per hour, ")}`
      : `No Bayesian rate (${prior}): ${bayesian.reason}`,
    constantRatePValue !== undefined &&
      `A constant failure rate is ${constantRatePValue < 1 - confidence ? "" : "not "}rejected against the Weibull law (p = ${toDigits(constantRatePValue, 2)}).`,
    failures < FEW_FAILURES &&
      made.length > 1 &&
      "With so few failures, the Weibull and lognormal intervals are somewhat too narrow.",
    ...(chosen
      ? [
          `The ${chosen.law} law is the one to use${close.length > 0 ? `; the ${close.join(" and the ")} ${close.length > 1 ? "fit" : "fits"} about as well` : ""}. For a scenario:`,
          `  failure: ${lawText(chosen)}`,
        ]
      : [
          "With no failures, the data give only an upper limit to the rate. For a cautious scenario:",
          `  failure: { rate: ${toDigits(made[0].parameters.rate.high, 6)} }`,
        ]),
  ];
  return `${lines.filter((line) => line !== false).join("\n")}\n`;
}
