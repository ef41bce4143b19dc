import type { Reference, RunOutput, RunResult, Verdict } from "../../batch/output.js";
import { sharesTitle } from "../explanation.js";
import { countText, errorText, estimateTexts, referenceText, toDigits } from "../numbers.js";
import { type Concern, concernsOf, verdictCounts } from "../summary.js";
import { pointText, subjectText } from "../table.js";
import type { Named } from "./curves.js";
import { type Content, figure, html, type Markup, table } from "./markup.js";
import { rows } from "./plots.js";

const MOST_CONCERNS = 5;
const MOST_BARS = 10;
const MOST_ERRORS = 14;
const OPEN_ROWS = 30;

/** A sign and a word beside every colour. */
const LOOKS: Record<Verdict, { sign: string; style: number }> = {
  disagrees: { sign: "✗", style: 1 },
  inconclusive: { sign: "?", style: 3 },
  approximates: { sign: "≈", style: 2 },
  agrees: { sign: "✓", style: 0 },
};

const badge = (verdict: Verdict): Markup =>
  html`<span class="badge ${verdict}">${LOOKS[verdict].sign} ${verdict}</span>`;
const plural = (count: number, one: string, many: string): string => `${countText(count)} ${count === 1 ? one : many}`;
const percent = (share: number): string => `${toDigits(100 * share, 6)}%`;

/** A line must not break after the minus of an exponent. */
const unbroken = (text: string): Markup => html`<span class="whole">${text}</span>`;

function claimText({ value, complement }: Reference, result: RunResult): Markup {
  return unbroken(referenceText(value, complement, result));
}

function concernText({ kind, scenario, result }: Concern, isAlone: boolean): Markup {
  const [estimate, interval] = estimateTexts(result, result.complement);
  const claims = result.references
    .filter(({ verdict }) => verdict === kind)
    .map((reference) => {
      const { name, relativeError, replicasToDecide } = reference;
      const next = replicasToDecide
        ? ` About ${countText(Number(replicasToDecide.toPrecision(2)))} replicas would decide.`
        : "";
      return html`“${name}” gives ${claimText(reference, result)}, and the simulation ${unbroken(estimate)} ${unbroken(interval)}${relativeError ? `: off by ${errorText(relativeError)}` : ""}.${next} `;
    });
  const where = `${isAlone ? "" : `${scenario}: `}${placeText(result, Object.keys(result.parameters))}`;
  return html`<li><b>${kind[0].toUpperCase()}${kind.slice(1)}:</b> ${where}. ${claims.length > 0 ? claims.slice(0, 2) : (result.error ?? result.warning)}</li>`;
}

/** What a reader needs first, in plain words. */
export function verdictSection(output: RunOutput, tolerance: number): Markup {
  const counts = new Map(verdictCounts(output));
  const concerns = concernsOf(output);
  const of = (verdict: Verdict): number => counts.get(verdict) ?? 0;
  const failed = concerns.filter(({ kind }) => kind === "failed").length;
  const [mood, headline] =
    of("disagrees") > 0
      ? [
          "disagrees",
          `${plural(of("disagrees"), "reference value is", "reference values are")} contradicted by the simulation.`,
        ]
      : concerns.length > 0
        ? [
            "inconclusive",
            `Nothing is contradicted, but ${plural(concerns.length, "result", "results")} ${failed > 0 ? "failed or fell short" : "left a question open"}.`,
          ]
        : of("agrees") > 0
          ? ["agrees", "The simulation confirms every exact value and bound that it was checked against."]
          : ["approximates", "These are simulated estimates. No exact value or bound was there to check them against."];
  const meanings: Record<Verdict, string> = {
    disagrees: "The value or the model is wrong. Chance alone says so in at most one run of 1,000.",
    inconclusive: "There is too little evidence either way.",
    agrees: `An error of ${percent(tolerance)} or more is ruled out.`,
    approximates: "The formula claims only to be close, and its error is measured.",
  };
  const lines = [...counts].map(
    ([verdict, count]) =>
      html`<li>${badge(verdict)} <b>${plural(count, "check", "checks")}.</b> ${meanings[verdict]}</li>`,
  );
  const more =
    concerns.length > MOST_CONCERNS &&
    html`<li class="plain">And ${countText(concerns.length - MOST_CONCERNS)} more, in the tables below.</li>`;
  return html`<section class="verdict ${mood}"><h2>${headline}</h2><ul class="plain">${lines}</ul>${
    concerns.length > 0 &&
    html`<ol>${concerns.slice(0, MOST_CONCERNS).map((each) => concernText(each, output.scenarios.length === 1))}${more}</ol>`
  }</section>`;
}

/** Names a result within its scenario. */
function placeText(result: RunResult, swept: readonly string[]): string {
  return [subjectText(result), ...swept.map((key) => `${key} = ${toDigits(result.parameters[key], 6)}`)].join(", ");
}

function sweptIn(results: readonly RunResult[]): string[] {
  return Object.keys(results[0].parameters).filter((key) =>
    results.some(({ parameters }) => parameters[key] !== results[0].parameters[key]),
  );
}

/** Each reference's error against its interval, the worst verdicts and the largest errors first. */
export function errorChart(results: readonly Named[], tolerance: number): Content {
  const order = Object.keys(LOOKS);
  const swept = sweptIn(results);
  const all = results.flatMap((result) =>
    result.references.flatMap(({ name, verdict, relativeError: error }) => {
      if (!error || !Number.isFinite(error.estimate)) return [];
      const [value, low, high] = [error.estimate as number, error.low, error.high].map((share) => 100 * share);
      return {
        label: `${LOOKS[verdict].sign} ${name}: ${placeText(result, swept)}`,
        value,
        low,
        high,
        style: LOOKS[verdict].style,
        rank: order.indexOf(verdict),
      };
    }),
  );
  if (all.length === 0) return undefined;
  const shown =
    all.length > MOST_ERRORS
      ? all.sort((a, b) => a.rank - b.rank || Math.abs(b.value) - Math.abs(a.value)).slice(0, MOST_ERRORS)
      : all;
  const note = [
    `Lines are intervals, and the shading is the tolerance of ${percent(tolerance)}. For a probability, errors are relative to the smaller of p and 1 − p.`,
    shown.length < all.length && ` The worst ${shown.length} of ${countText(all.length)} are shown.`,
  ];
  return figure(
    "Error of each reference",
    rows(shown, { label: "reference less simulation (%)", isLog: false }, { band: 100 * tolerance }),
    note,
  );
}

export type Ranking = Pick<RunResult, "measure" | "of" | "at" | "over" | "parameters" | "importance" | "cutSets">;

export function importanceSection(name: string, ranking: Ranking | undefined, results: readonly RunResult[]): Content {
  const { importance = [], cutSets } = ranking ?? {};
  const top = importance.slice(0, MOST_BARS);
  const labelOf = (unit: (typeof top)[0]): string =>
    unit.units > 1 ? `${unit.name} (each of ${countText(unit.units)})` : unit.name;
  const blamed = results.find(({ failureShares }) => failureShares?.shares.length);
  const shares = blamed?.failureShares?.shares.slice(0, MOST_BARS) ?? [];
  const charts = [
    ranking &&
      top.length > 0 &&
      figure(
        "Criticality",
        rows(
          top.map((unit) => ({ label: labelOf(unit), value: 100 * unit.criticality })),
          { label: "risk that a perfect unit would remove (%)", isLog: false },
          { bars: true },
        ),
        `Solved exactly for ${pointText(name, ranking)}, ${subjectText(ranking)}.${top.length < importance.length ? ` The first ${top.length} of ${countText(importance.length)}.` : ""}`,
      ),
    blamed?.failureShares &&
      figure(
        "What set off the failures",
        rows(
          shares.map((each) => ({
            label: each.name,
            value: 100 * (each.estimate as number),
            low: 100 * each.low,
            high: 100 * each.high,
          })),
          { label: "share of failures (%)", isLog: false },
          { bars: true },
        ),
        `Simulated for ${pointText(name, blamed)}: ${sharesTitle(blamed.failureShares)}.`,
      ),
  ];
  if (!charts.some(Boolean)) return undefined;
  const figures = top.map((unit) => [
    labelOf(unit),
    ...[
      unit.probability,
      unit.birnbaum,
      unit.criticality,
      unit.fussellVesely,
      unit.riskAchievementWorth,
      unit.riskReductionWorth,
    ].map((value) => toDigits(value, 3)),
  ]);
  return [
    html`<h3>Which parts matter most</h3><div class="charts">${charts}</div>`,
    top.length > 0 &&
      table(
        [
          "Unit",
          "Probability down",
          "Birnbaum",
          "Criticality",
          "Fussell–Vesely",
          "Achievement worth",
          "Reduction worth",
        ],
        figures,
      ),
    cutSets &&
      table(
        [`Likeliest of ${countText(cutSets.total)} minimal cut sets`, "Probability"],
        cutSets.likeliest.slice(0, 50).map(({ units, probability }) => [units.join(", "), toDigits(probability, 3)]),
      ),
  ];
}

export function resultTable(results: readonly RunResult[], mostRows: number): Content {
  const swept = sweptIn(results);
  const header = ["Measure", `Estimate and ${percent(results[0].confidence)} interval`, "References", "Replicas"];
  const rowOf = (result: RunResult): Content[] => {
    const [estimate, interval] = estimateTexts(result, result.complement);
    const references = result.references.map((reference) => {
      const { name, verdict, relativeError } = reference;
      return html`<div>${badge(verdict)} ${name}: ${claimText(reference, result)}${verdict !== "agrees" && relativeError && `, off by ${errorText(relativeError)}`}</div>`;
    });
    const remark = result.error ?? result.warning;
    return [
      placeText(result, swept),
      html`<b>${unbroken(estimate)}</b> ${unbroken(interval)}${result.difference && html`<div>difference ${estimateTexts(result.difference, undefined).map((text) => [unbroken(text), " "])}</div>`}${remark && html`<div class="note">${remark}</div>`}`,
      references.length > 0
        ? references
        : html`<span class="note">${result.reason ? `No exact answer: ${result.reason}` : "none"}</span>`,
      countText(result.replicas),
    ];
  };
  const rest = results.slice(OPEN_ROWS, Math.max(OPEN_ROWS, mostRows));
  return [
    html`<div class="results">${table(header, results.slice(0, OPEN_ROWS).map(rowOf))}</div>`,
    rest.length > 0 &&
      html`<details class="results"><summary>${countText(rest.length)} more results</summary>${table(header, rest.map(rowOf))}</details>`,
    results.length > OPEN_ROWS && html`<p class="note">The CSV has all ${countText(results.length)} results.</p>`,
  ];
}
