import * as z from "zod";
import { isInstant } from "../../models/law.js";
import { conditionsOf, type Graph, type Network, type Shock } from "../../models/model.js";
import { count, LIMITS } from "../limits.js";
import { quote, Refusal } from "../problems.js";
import { attempt, converted, mapping, name } from "./check.js";
import { checkUnitLimit, componentSchemas } from "./component.js";
import { conditionSchema, single } from "./condition.js";
import { lawOf, lawSchema } from "./law.js";
import { type Context, indexOf } from "./names.js";

export function graphSchema(context: Context): z.ZodType<Graph> {
  const { group, crews } = componentSchemas(context);
  const condition = conditionSchema(context);
  const keys = {
    components: z.record(z.string(), group),
    crews,
    commonCauses: z.array(shockSchema(context)).optional(),
    blocks: z.record(z.string(), condition).optional(),
    network: networkSchema(context).optional(),
    up: condition,
  };
  return converted(mapping(keys), ({ components, crews, commonCauses = [], blocks = {}, network, up }) => {
    const graph: Graph = {
      kind: "graph",
      groups: Object.entries(components).map(([name, component]) => ({ ...component, name })),
      crews,
      shocks: commonCauses.flat(),
      blocks: Object.entries(blocks).map(([name, up]) => ({ name, up })),
      network,
      up,
    };
    if (graph.groups.length === 0) throw new Refusal("must not be empty", "components");
    checkUnitLimit(graph.groups);
    const connections = conditionsOf(graph).filter(({ kind }) => kind === "connected").length;
    if (connections * (network?.links.length ?? 0) > LIMITS.connectionWork) {
      throw new Refusal(
        `links times connected conditions is above the limit of ${count(LIMITS.connectionWork)}`,
        "network",
      );
    }
    return graph;
  });
}

/** No shock, if its rate is 0. */
function shockSchema(context: Context): z.ZodType<Shock[]> {
  const target = converted(name, (word) => {
    const input = context.names.input(word);
    if (input.kind === "unit" || input.kind === "group") return input;
    throw new Refusal(`${quote(word)} is a block; a common cause fails components`);
  });
  return converted(mapping({ occurrence: lawSchema(context), fails: z.array(target).min(1) }), (shock) => {
    const occurrence = lawOf(shock.occurrence);
    if (isInstant(occurrence))
      throw new Refusal("an endless loop of zero-length events: the shock recurs in no time", "occurrence");
    return occurrence ? [{ occurrence, fails: shock.fails }] : [];
  });
}

function networkSchema(context: Context): z.ZodType<Network> {
  const link = converted(z.array(name), (words, report) => {
    const { names } = context;
    if (words.length < 2 || words.length > 3) throw new Refusal("a link is [from, to] or [from, to, unit]");
    const parts = words.map((word, place) =>
      attempt(report, [place], () => (place === 2 || names.find(word) ? single(word, names) : undefined)),
    );
    const [from, to] = words
      .slice(0, 2)
      .map((word) => indexOf("network node", names.nodeName(word), names.nodes ?? new Map()));
    return { from, to, parts, words };
  });
  return converted(
    mapping({ directed: z.boolean().optional(), links: z.array(link).min(1) }),
    ({ directed = false, links }) => {
      const nodes: Network["nodes"][number][] = [];
      for (const { from, to, parts, words } of links)
        [nodes[from], nodes[to]] = [0, 1].map((end) => ({ name: words[end], up: parts[end] }));
      return { directed, nodes, links: links.map(({ from, to, parts }) => ({ from, to, up: parts[2] })) };
    },
  );
}
