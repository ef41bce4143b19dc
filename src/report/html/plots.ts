import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { toDigits } from "../numbers.js";
import { type Drawing, fitted, html, Markup, thinned } from "./markup.js";

/** Narrow enough to stay legible on a phone. */
const WIDTH = 440;
const LINE = 17;
const INK = "#111";

/** Okabe and Ito's colours, which colour-blind readers can tell apart. Each also has a shape of its own. */
const STYLES = [
  { colour: "#0072b2", symbol: "circle", glyph: "●" },
  { colour: "#d55e00", symbol: "square", glyph: "■" },
  { colour: "#009e73", symbol: "triangle", glyph: "▲" },
  { colour: "#cc79a7", symbol: "diamond", glyph: "◆" },
  { colour: "#e69f00", symbol: "star", glyph: "★" },
  { colour: "#56b4e9", symbol: "cross", glyph: "✚" },
] as const;
export const MOST_SERIES = STYLES.length;
const DASHES = ["5 4", "1 3", "9 3 1 3", "12 5"];

const { document } = parseHTML("<html></html>");

/** Plot is given numbers only. Users' text is drawn around it, through `html`. */
function plotted(options: Plot.PlotOptions): Markup {
  const svg = Plot.plot({ document, width: WIDTH, ...options });
  // Its style sheet would shrink it within the outer picture.
  svg.querySelector("style")?.remove();
  svg.setAttribute("font-size", "11");
  return new Markup(svg.outerHTML);
}

/** Round values only, with no more than fit. */
function logTicks(least: number, most: number): number[] {
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const step = Math.ceil((last - first) / 6);
  const decades = Array.from({ length: last - first + 1 }, (_, place) => first + place).filter(
    (power) => power % step === 0,
  );
  const ticks = decades.flatMap((power) =>
    (last - first > 3 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${power}`)),
  );
  return ticks.filter((tick) => tick >= least && tick <= most);
}

function axisOf(values: readonly number[], isLog: boolean, margin = 0): Plot.ScaleOptions & { domain: number[] } {
  const usable = values.filter((value) => Number.isFinite(value) && (!isLog || value > 0));
  const [least, most] = [usable.reduce((a, b) => Math.min(a, b)), usable.reduce((a, b) => Math.max(a, b))];
  const common = { label: null, clamp: true, tickFormat: (tick: number) => toDigits(tick, 6) };
  if (isLog) {
    const pad = Math.max((most / least) ** margin, Math.sqrt(3 / (most / least)));
    const domain = [least / pad, most * pad];
    return { ...common, type: "log", domain, ticks: logTicks(domain[0], domain[1]) };
  }
  const pad = margin * (most - least) || (most === least ? Math.abs(most) / 10 || 1 : 0);
  return {
    ...common,
    type: "linear",
    domain: [least >= 0 ? Math.max(0, least - pad) : least - pad, most + pad],
    ticks: 5,
  };
}

export interface Series {
  readonly label: string;
  readonly points: readonly { x: number; y: number; low: number; high: number }[];
  readonly references: ReadonlyMap<string, readonly { x: number; y: number }[]>;
}

export interface Axis {
  readonly label: string;
  readonly isLog: boolean;
}

const axisText = ({ label, isLog }: Axis): string => fitted(label, WIDTH - 110) + (isLog ? " (log scale)" : "");

/** Estimates with their bands, and the references on top. */
export function curves(series: readonly Series[], x: Axis, y: Axis): Drawing {
  const names = [...new Set(series.flatMap(({ references }) => [...references.keys()]))].slice(0, DASHES.length);
  const points = series.flatMap((each) => each.points);
  const claims = series.flatMap(({ references }) => names.flatMap((name) => references.get(name) ?? []));
  const ys = [...points.flatMap((point) => [point.y, point.low, point.high]), ...claims.map((claim) => claim.y)];
  const scale = axisOf(ys, y.isLog, 0.04);
  const inside = (value: number): number => Math.min(scale.domain[1], Math.max(scale.domain[0], value));
  const drawable = <Point extends { y: number }>(list: readonly Point[]): Point[] =>
    list.filter((point) => !y.isLog || point.y > 0);
  const marks = [
    ...series.flatMap((each, index) => {
      const { colour, symbol } = STYLES[index];
      const band = {
        x: "x",
        y1: ({ low }: Series["points"][0]) => inside(low),
        y2: ({ high }: Series["points"][0]) => inside(high),
      };
      return [
        Plot.areaY(each.points, { ...band, fill: colour, fillOpacity: 0.25 }),
        Plot.ruleX(each.points.length <= 12 ? each.points : [], { ...band, stroke: colour }),
        Plot.line(drawable(each.points), {
          x: "x",
          y: "y",
          stroke: colour,
          strokeWidth: each.points.length > 60 ? 1.2 : 2.5,
        }),
        Plot.dot(thinned(drawable(each.points), 12), { x: "x", y: "y", symbol, fill: colour, r: 4.5 }),
      ];
    }),
    ...series.flatMap(({ references }) =>
      names.flatMap((name, index) => {
        const line = drawable(references.get(name) ?? []);
        return [
          Plot.line(line, {
            x: "x",
            y: "y",
            stroke: INK,
            strokeWidth: 1.2,
            strokeDasharray: DASHES[index],
            strokeLinecap: "butt",
          }),
          Plot.dot(line.length === 1 ? line : [], { x: "x", y: "y", symbol: "times", stroke: INK }),
        ];
      }),
    ),
  ];
  const height = 250;
  const marginLeft = 18 + 6.2 * Math.max(6, ...scale.domain.map((end) => toDigits(end, 4).length));
  const plot = plotted({
    height,
    marginLeft,
    marginTop: 26,
    marginRight: 26,
    marginBottom: 24,
    grid: true,
    x: axisOf(
      points.map((point) => point.x),
      x.isLog,
    ),
    y: scale,
    marks,
  });
  const keys = [
    ...series.map(
      ({ label }, index) =>
        [
          html`<text x="16" text-anchor="middle" fill="${STYLES[index].colour}">${STYLES[index].glyph}</text>`,
          label,
        ] as const,
    ),
    ...names.map(
      (name, index) =>
        [
          html`<path d="M4 -4h26" stroke="${INK}" stroke-width="1.2" stroke-dasharray="${DASHES[index]}"/>`,
          name,
        ] as const,
    ),
  ];
  const legend = keys.map(
    ([key, label], row) =>
      html`<g transform="translate(8 ${height + 34 + LINE * row})">${key}<text x="36">${fitted(label, WIDTH - 50)}</text></g>`,
  );
  const labels = html`<text x="4" y="14">${axisText(y)}</text><text x="${(WIDTH + marginLeft) / 2}" y="${height + 12}" text-anchor="middle">${axisText(x)}</text>`;
  return { width: WIDTH, height: height + 26 + LINE * keys.length, body: [plot, labels, legend] };
}

export interface Row {
  readonly label: string;
  readonly value: number;
  readonly low?: number;
  readonly high?: number;
  /** A place in the list of colours and shapes. */
  readonly style?: number;
  readonly reference?: number;
}

const ROW = 36;

/** One labelled line for each value: a mark with its interval, or a bar. `band` shades the values within it of 0. */
export function rows(list: readonly Row[], x: Axis, { band, bars }: { band?: number; bars?: boolean } = {}): Drawing {
  const values = list.flatMap(({ value, low = value, high = value, reference = value }) => [
    value,
    low,
    high,
    reference,
  ]);
  const scale = axisOf([...values, ...(band === undefined ? [] : [-band, band]), ...(bars ? [0] : [])], x.isLog, 0.05);
  const inside = (value: number): number => Math.min(scale.domain[1], Math.max(scale.domain[0], value));
  const bottom = ROW * list.length;
  const data = list.map(({ value, low = value, high = value, style = 0, reference }, row) => {
    return {
      y: ROW * row + 25,
      value: inside(value),
      low: inside(low),
      high: inside(high),
      reference,
      ...STYLES[style],
    };
  });
  const marks = [
    Plot.rect(band === undefined ? [] : [band], {
      x1: (each) => -each,
      x2: (each) => each,
      y1: 0,
      y2: bottom,
      fill: "#ececec",
    }),
    Plot.ruleX(!x.isLog && scale.domain[0] <= 0 && scale.domain[1] >= 0 ? [0] : [], { stroke: "#777" }),
    ...data.flatMap((row) => [
      bars
        ? Plot.ruleY([row], { y: "y", x1: 0, x2: "value", stroke: row.colour, strokeWidth: 11 })
        : Plot.dot([row], { y: "y", x: "value", symbol: row.symbol, fill: row.colour, r: 4.5 }),
      Plot.ruleY([row], { y: "y", x1: "low", x2: "high", stroke: bars ? INK : row.colour, strokeWidth: 2 }),
    ]),
    Plot.dot(
      data.filter(({ reference }) => reference !== undefined),
      { y: "y", x: (row) => inside(row.reference), symbol: "times", stroke: INK, r: 5 },
    ),
  ];
  const y = { domain: [0, bottom], range: [0, bottom], axis: null };
  const plot = plotted({
    height: bottom + 24,
    marginTop: 0,
    marginBottom: 24,
    marginLeft: 24,
    marginRight: 24,
    x: { ...scale, grid: true },
    y,
    marks,
  });
  const labels = list.map(
    ({ label }, row) =>
      html`<text x="4" y="${ROW * row + 14}" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">${fitted(label, WIDTH - 20)}</text>`,
  );
  return {
    width: WIDTH,
    height: bottom + 44,
    body: [plot, labels, html`<text x="${WIDTH / 2}" y="${bottom + 38}" text-anchor="middle">${axisText(x)}</text>`],
  };
}
