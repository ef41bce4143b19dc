import type { Condition } from "./model.js";

/** How requests travel in one cycle. Each source issues one with probability `request`. */
export type Traffic = BusTraffic | RoutedTraffic;

export interface BusTraffic {
  readonly kind: "buses";
  readonly request: number;
  /** The probability that the k-th working processor addresses the k-th usable memory. Absent: uniform. */
  readonly favourite?: number;
  readonly processors: number;
  /** Groups of memories, each served by a group of buses or, if `ownBus`, each memory by the bus of its number. */
  readonly banks: readonly { readonly memories: number; readonly buses: number; readonly ownBus: boolean }[];
}

export interface RoutedTraffic {
  readonly kind: "routes";
  readonly request: number;
  readonly fabric: Fabric;
}

/**
 * A network in stages. Vertices are numbered in order of stage: `ports` inputs, the switches, `ports` outputs.
 * The outputs that a vertex can reach have consecutive numbers. A vertex or arc without `up` never fails.
 */
export interface Fabric {
  readonly ports: number;
  readonly vertices: readonly { readonly stage: number; readonly up?: Condition }[];
  readonly arcs: readonly Arc[];
}

/** An arc leads to the next stage, or is one direction of a loop within a stage. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  /** Arcs with the same channel carry one request a cycle between them. */
  readonly channel: number;
  readonly up?: Condition;
}

/** For each vertex: its arcs onwards, its loop, and the first and last output that it reaches. */
export function waysOf({
  ports,
  vertices,
  arcs,
}: Fabric): { onward: Arc[]; loop?: Arc; first: number; last: number }[] {
  const ways: ReturnType<typeof waysOf> = vertices.map((_, vertex) => {
    const output = vertex - (vertices.length - ports);
    return { onward: [], first: output >= 0 ? output : ports, last: Math.max(-1, output) };
  });
  for (const arc of arcs) {
    if (vertices[arc.from].stage === vertices[arc.to].stage) ways[arc.from].loop = arc;
    else ways[arc.from].onward.push(arc);
  }
  for (const way of ways.toReversed()) {
    way.first = Math.min(way.first, ...way.onward.map(({ to }) => ways[to].first));
    way.last = Math.max(way.last, ...way.onward.map(({ to }) => ways[to].last));
  }
  return ways;
}
