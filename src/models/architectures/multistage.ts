import type { Behaviour, Condition, Graph } from "../model.js";
import type { Fabric } from "../traffic.js";
import { accessCondition } from "./access.js";
import { allOf, atLeast, Builder, range } from "./builder.js";
import { fabricOf } from "./fabric.js";

export interface Multistage {
  readonly architecture: "multistage";
  readonly topology: "omega" | "sen-plus" | "asen";
  readonly size: number;
  readonly access: "full" | "terminal" | "broadcast" | "dynamic";
  readonly switches: Behaviour;
  /** The switches of an ASEN's last stage, which have no loop, if they differ from the others. */
  readonly lastStage?: Behaviour;
  readonly links?: Behaviour;
  readonly multiplexers?: Behaviour;
  readonly demultiplexers?: Behaviour;
  readonly replace: "switch" | "loop";
  readonly traffic: { readonly request: number };
  readonly crews: readonly number[];
}

/** Block 0, `intact`, is up while no switch is out. */
export function buildMultistage(network: Multistage): Graph {
  const parts = new Builder();
  const fabric = fabricOf(network, parts);
  const switches = [...parts.groups.entries()].filter(([, { name }]) => name === "switches" || name === "lastStage");
  parts.block("intact", allOf(switches.map(([group, { count }]) => atLeast(count, [{ kind: "group", group }]))));
  const traffic = { kind: "routes", ...network.traffic, fabric } as const;
  if (network.access === "dynamic")
    return { ...parts.graph(everyPortReachesAll(fabric), network.crews), traffic, network: wiredBack(fabric) };
  const sources = network.access === "full" ? network.size : 1;
  const targets = network.access === "terminal" ? 1 : network.size;
  return { ...parts.graph(accessCondition(fabric, sources, targets, parts), network.crews), traffic };
}

/** The fabric with each output joined to the input of its number, as one node. */
function wiredBack({ ports, vertices, arcs }: Fabric): Graph["network"] {
  const nodes = vertices.slice(0, -ports).map(({ up }) => ({ up }));
  return { directed: true, nodes, links: arcs.map(({ from, to, up }) => ({ from, to: to % nodes.length, up })) };
}

function everyPortReachesAll({ ports }: Fabric): Condition {
  return allOf([
    { kind: "connected", from: [0], to: range(ports) },
    { kind: "connected", from: range(ports), to: [0] },
  ]);
}
