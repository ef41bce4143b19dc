// Redraws the wiring pictures in docs/architectures. The multistage ones come from the product's own wiring.
import { writeFileSync } from "node:fs";
import { parseScenario, pointsOf } from "../dist/scenario/load.js";

const range = (count) => [...Array(count).keys()];
const line = (x1, y1, x2, y2, colour = "#555") => `<path d="M${x1} ${y1}L${x2} ${y2}" stroke="${colour}"/>`;
const text = (x, y, words) => `<text x="${x}" y="${y + 4}">${words}</text>`;
const dot = (x, y) => `<circle cx="${x}" cy="${y}" r="3"/>`;
const box = (x, y, words, width = 34, fill = "#dbe9f6") =>
  `<rect x="${x - width / 2}" y="${y - 11}" width="${width}" height="22" rx="3" fill="${fill}" stroke="#245"/>${text(x, y, words)}`;
const panel = (x, title, width, parts) =>
  `<g transform="translate(${x} 0)">${text(width / 2, 16, title)}${parts.flat(3).join("")}</g>`;
const AMBER = "#fdebc8";

function save(name, width, height, panels) {
  const head = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12" text-anchor="middle">`;
  const file = new URL(`../docs/architectures/${name}.svg`, import.meta.url);
  writeFileSync(
    file,
    `${head}<title>Wiring: ${name}</title><rect width="100%" height="100%" fill="#fff"/>\n${panels.join("\n")}\n</svg>\n`,
  );
}

/** Boxes in a column that feed a chain of boxes. */
function voted(x, title, modules, chain) {
  const ys = range(modules).map((index) => 85 + 34 * (index - (modules - 1) / 2));
  return panel(x, title, 60 + 90 * chain.length, [
    ys.map((y) => [line(50, y, 80, 85), box(35, y, "M")]),
    line(80, 85, 80 + 90 * chain.length, 85),
    chain.map((words, index) => box(120 + 90 * index, 85, words, 78, AMBER)),
  ]);
}
save("redundancy", 620, 140, [
  voted(0, "TMR unit", 3, ["voter"]),
  voted(200, "duplex unit", 2, ["comparator", "selector"]),
  voted(500, "simplex unit", 1, []),
]);

function buses(x, title, count, serves) {
  const y = (bus) => 80 + 16 * bus;
  const tap = (at, end, name, tapped) => [
    line(at, end, at, y(end < 80 ? tapped.at(-1) : tapped[0])),
    tapped.map((bus) => dot(at, y(bus))),
    box(at, end, name, 34, end < 80 ? undefined : AMBER),
  ];
  return panel(x, title, 230, [
    range(count).map((bus) => line(10, y(bus), 220, y(bus), "#0072b2")),
    range(4).map((unit) => tap(30 + 50 * unit, 45, `P${unit + 1}`, range(count))),
    range(4).map((unit) =>
      tap(
        50 + 50 * unit,
        165,
        `M${unit + 1}`,
        range(count).filter((bus) => serves(bus, unit)),
      ),
    ),
  ]);
}
save("buses", 750, 190, [
  buses(0, "multiple-bus", 2, () => true),
  buses(260, "partial-bus, 2 groups", 4, (bus, memory) => bus >> 1 === memory >> 1),
  buses(520, "crossbar", 4, (bus, memory) => bus === memory),
]);

save("multiport-memory", 320, 190, [
  panel(0, "multiport-memory", 320, [
    range(4).map((unit) => [
      range(2).map((cpu) => line(110 + 100 * cpu, 55, 55 + 70 * unit, 110)),
      line(55 + 70 * unit, 120, 55 + 70 * unit, 160),
    ]),
    range(2).map((cpu) => box(110 + 100 * cpu, 45, `P${cpu + 1}`)),
    range(4).map((unit) => [
      box(55 + 70 * unit, 120, "port", 44, "#eee"),
      box(55 + 70 * unit, 165, `M${unit + 1}`, 44, AMBER),
    ]),
  ]),
]);

function grid(x, title, isSpare) {
  const cell = (row, column) =>
    box(
      30 + 44 * column,
      45 + 32 * row,
      isSpare(row, column) ? "spare" : "",
      40,
      isSpare(row, column) ? AMBER : undefined,
    );
  return panel(
    x,
    title,
    236,
    range(4).map((row) => range(5).map((column) => cell(row, column))),
  );
}
save("processor-array", 520, 165, [
  grid(0, "spares: 4 (any may replace any)", (row, column) => row === 3 && column > 0),
  grid(280, "spares: { perRow: 1 }", (_, column) => column === 4),
]);

function multistage(x, topology, width) {
  const model = { architecture: "multistage", topology, size: 8, switches: {} };
  const { vertices, arcs } = pointsOf(parseScenario({ model, measures: [{ measure: "mttf" }] }))[0].model.traffic
    .fabric;
  const stages = vertices.at(-1).stage;
  const places = vertices.map(({ stage }, vertex) => {
    const position = vertex - vertices.findIndex((each) => each.stage === stage);
    const isPort = stage === 0 || stage === stages;
    return {
      x: 15 + ((width - 30) * stage) / stages,
      y: isPort ? 42 + 26 * position : 55 + 52 * position,
      position,
      isPort,
    };
  });
  const side = ({ isPort }) => (isPort ? 7 : 11);
  return panel(x, topology, width, [
    arcs
      .map(({ from, to }) => [places[from], places[to]])
      .map(([a, b]) =>
        a.x === b.x ? line(a.x, a.y, b.x, b.y, "#d55e00") : line(a.x + side(a), a.y, b.x - side(b), b.y),
      ),
    places.map(({ x: at, y, position, isPort }) => (isPort ? text(at, y, position) : box(at, y, "", 22))),
  ]);
}
save("multistage", 900, 245, [
  multistage(0, "omega", 270),
  multistage(300, "sen-plus", 320),
  multistage(650, "asen", 250),
]);
