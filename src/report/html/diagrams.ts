import dagre from "@dagrejs/dagre";
import type { Law } from "../../models/law.js";
import type { Condition, Graph, Group, Markov, Model, Network } from "../../models/model.js";
import { countText, toDigits } from "../numbers.js";
import { blockDiagram, box, placed } from "./blocks.js";
import { type Content, type Drawing, figure, fitted, grouped, html, type Markup, table, widthOf } from "./markup.js";

const MOST_NODES = 30;
const MOST_EDGES = 70;
const MOST_KINDS = 20;

interface Edge {
  readonly from: number;
  readonly to: number;
  readonly label: string;
}

/** The nodes nearest to `first`, as many as stay legible, laid out from left to right. */
function layout(
  nodeOf: (node: number) => Drawing,
  edges: readonly Edge[],
  first: number,
  directed: boolean,
): Drawing & { nodes: number } {
  const around = grouped(
    edges.flatMap((edge) => [edge, { ...edge, from: edge.to, to: edge.from }]),
    ({ from }) => String(from),
  );
  const places = new Map([[first, 0]]);
  let count = 0;
  for (const node of places.keys()) {
    for (const { to } of around.get(String(node)) ?? []) {
      if (places.has(to) || places.size >= MOST_NODES || count >= MOST_EDGES) continue;
      count += around.get(String(to))?.filter((edge) => places.has(edge.to)).length ?? 0;
      places.set(to, places.size);
    }
  }
  const graph = new dagre.graphlib.Graph({ multigraph: true }).setGraph({
    rankdir: "LR",
    nodesep: 16,
    edgesep: 8,
    ranksep: 30,
    marginx: 6,
    marginy: 6,
  });
  const boxes = new Map([...places.keys()].map((node) => [node, nodeOf(node)]));
  for (const [node, { width, height }] of boxes) graph.setNode(String(node), { width, height });
  const shown = edges
    .filter(({ from, to }) => places.has(from) && places.has(to) && from !== to)
    .slice(0, 2 * MOST_EDGES);
  const drawn = shown.map(({ from, to, label }, index) => {
    // Every edge is laid out away from the first node, which keeps the picture in reading order.
    const isBack = (places.get(from) as number) > (places.get(to) as number);
    const id = { v: String(isBack ? to : from), w: String(isBack ? from : to), name: String(index) };
    const text = fitted(label, 110);
    graph.setEdge(id, { width: widthOf(text), height: text ? 14 : 0, labelpos: "c" });
    return { id, text, isBack };
  });
  dagre.layout(graph);

  const wires = drawn.map(({ id, text, isBack }): Content => {
    const { points = [], x = 0, y = 0 } = graph.edge(id);
    const path: { x: number; y: number }[] = isBack ? points.toReversed() : points;
    const [before, tip] = path.slice(-2);
    const angle = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
    return [
      html`<polyline points="${path.map((point) => html`${point.x},${point.y} `)}" fill="none" stroke="#444"/>`,
      directed &&
        html`<path d="M0 0l-8 -3.5v7z" fill="#444" transform="translate(${tip.x} ${tip.y}) rotate(${angle})"/>`,
      text &&
        html`<text x="${x}" y="${y + 4}" text-anchor="middle" stroke="#fff" stroke-width="5" stroke-linejoin="round" paint-order="stroke">${text}</text>`,
    ];
  });
  const nodes = [...boxes].map(([node, { width, height, body }]) =>
    placed(graph.node(String(node)).x - width / 2, graph.node(String(node)).y - height / 2, body),
  );
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, body: [wires, nodes], nodes: places.size };
}

const partial = (shown: number, all: number, what: string): string =>
  shown < all ? ` Only the nearest ${shown} of ${countText(all)} ${what} are shown.` : "";

function stateDiagram({ states, start, transitions }: Markov): Markup {
  const stateOf = (state: number): Drawing => {
    const { name, up, reward } = states[state];
    return box(
      name,
      [state === start && "start", !up && "down", reward !== Number(up) && `reward ${toDigits(reward, 4)}`]
        .filter(Boolean)
        .join(", "),
      !up,
    );
  };
  const drawing = layout(
    stateOf,
    transitions.map((each) => ({ ...each, label: toDigits(each.rate, 3) })),
    start,
    true,
  );
  return figure(
    "States",
    drawing,
    `Arrows carry rates per hour.${partial(drawing.nodes, states.length, "states")}`,
    "diagram",
  );
}

function networkDiagram(graph: Graph, { nodes, links, directed }: Network): Markup {
  const nameOf = (up: Condition | undefined): string => {
    if (up?.kind === "block") return graph.blocks[up.block].name;
    if (up?.kind !== "unit") return "";
    const { name, count } = graph.groups[up.group];
    return count > 1 ? `${name}.${up.unit + 1}` : name;
  };
  const conditions = [graph.up, ...graph.blocks.map(({ up }) => up)];
  for (const each of conditions) {
    if (each.kind === "not") conditions.push(each.of);
    if (each.kind === "atLeast") for (const input of each.of) if (input.kind !== "group") conditions.push(input);
  }
  const connections = conditions.filter((each) => each.kind === "connected");
  const [sources, targets] = (["from", "to"] as const).map((end) => new Set(connections.flatMap((each) => each[end])));
  const nodeOf = (node: number): Drawing => {
    const role = [sources.has(node) && "from", targets.has(node) && "to"].filter(Boolean).join(", ");
    return box(nodes[node].name ?? (nameOf(nodes[node].up) || `${node + 1}`), role, !nodes[node].up);
  };
  const drawing = layout(
    nodeOf,
    links.map((link) => ({ ...link, label: nameOf(link.up) })),
    [...sources][0] ?? 0,
    directed,
  );
  return figure(
    "Network",
    drawing,
    `A link fails with the unit that it names. Dashed nodes never fail.${partial(drawing.nodes, nodes.length, "nodes")}`,
    "diagram",
  );
}

function lawText(law: Law | undefined): string {
  const short = (value: number): string => toDigits(value, 4);
  switch (law?.kind) {
    case undefined:
      return "never";
    case "exponential":
      return `rate ${short(law.rate)}/h`;
    case "weibull":
      return `Weibull, shape ${short(law.shape)}, scale ${short(law.scale)} h`;
    case "lognormal":
      return `lognormal, median ${short(law.median)} h, sigma ${short(law.sigma)}`;
    case "uniform":
      return `${short(law.low)} to ${short(law.high)} h`;
    case "fixed":
      return law.duration === 0 ? "at once" : `after ${short(law.duration)} h`;
    case "every":
      return `every ${short(law.period)} h`;
    case "observed":
      return `uncertain rate, mean ${short(law.shape / law.exposure)}/h`;
  }
}

function componentTable({ groups, crews, shocks }: Graph): Content {
  const cellsOf = ({
    name,
    failure,
    repair,
    failedAtStart,
    crew,
    coverage,
    detection,
    standby,
    transient,
  }: Group): string[] => {
    const more = [
      failedAtStart > 0 && `failed at the start with probability ${toDigits(failedAtStart, 4)}`,
      crew !== undefined && `crew of ${crews[crew]}`,
      coverage < 1 && `coverage ${toDigits(coverage, 10)}${detection ? `, detection ${lawText(detection)}` : ""}`,
      standby && `${standby.active} active, dormancy ${toDigits(standby.dormancy, 4)}`,
      transient && `transients at ${lawText(transient.occurrence)}, recovery ${lawText(transient.recovery)}`,
    ];
    return [name, lawText(failure), lawText(repair), more.filter(Boolean).join("; ")];
  };
  const kinds = [...grouped(groups, (group) => JSON.stringify(cellsOf(group))).values()];
  const rows = kinds
    .slice(0, MOST_KINDS)
    .map((alike) => cellsOf(alike[0]).toSpliced(1, 0, countText(alike.reduce((sum, { count }) => sum + count, 0))));
  const causes = shocks
    .slice(0, 5)
    .map(
      ({ occurrence, fails }) =>
        ` A common cause (${lawText(occurrence)}) fails ${[...new Set(fails.map(({ group }) => groups[group].name))].slice(0, 12).join(", ")}.`,
    );
  const notes = [
    kinds.length > rows.length && `The first ${rows.length} of ${countText(kinds.length)} components.`,
    ...causes,
    shocks.length > 5 && ` There are ${shocks.length - 5} more.`,
  ];
  return [
    table(["Component", "Units", "Failure", "Repair", "Also"], rows),
    notes.some(Boolean) && html`<p class="note">${notes}</p>`,
  ];
}

export function modelSection(model: Model): Content {
  if (model.kind === "markov") return stateDiagram(model);
  const blocks = blockDiagram(model);
  const note = `The system works while a path of working blocks leads from end to end.${blocks.isSummarised ? " Dashed boxes stand for parts too large to draw." : ""}`;
  return [
    model.up.kind !== "connected" && figure("Block diagram", blocks, note, "diagram"),
    model.network && networkDiagram(model, model.network),
    componentTable(model),
  ];
}
