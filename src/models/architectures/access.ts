import type { Condition } from "../model.js";
import { type Fabric, waysOf } from "../traffic.js";
import { atLeast, type Builder, range } from "./builder.js";

/** A condition, or a constant. */
type Term = Condition | boolean;

/** The one or two vertices at which requests for some outputs can enter a stage. */
interface Junction {
  readonly lanes: readonly number[];
  /** For each lane, the terms under which every source that comes this way can get to it. */
  readonly arrivals: readonly Term[][];
}

/**
 * The condition that each of the first `sources` inputs reaches each of the first `targets` outputs, in
 * O(size of the fabric) ordinary gates, so that a fault costs only the gates behind it.
 *
 * All paths between an input and an output enter each stage through at most two lanes. Given that every source
 * reaches some lane of a junction, every source gets on from it if both lanes lead on, or if one that all
 * sources reach does. Access is that, at every junction.
 */
export function accessCondition(fabric: Fabric, sources: number, targets: number, parts: Builder): Condition {
  const ways = waysOf(fabric);
  const gates = new SharedGates(parts);
  const works = (part: { readonly up?: Condition }): Term => part.up ?? true;

  /** The vertices of the next stage that a lane leads to, each with the ways to get there. */
  const stepsFrom = (lane: number): [to: number, through: Term][] => {
    const { loop } = ways[lane];
    const onward = (vertex: number, ...before: Term[]): [number, Term][] =>
      ways[vertex].onward.map((arc) => [arc.to, gates.all([...before, works(fabric.vertices[vertex]), works(arc)])]);
    return [...onward(lane), ...(loop ? onward(loop.to, works(fabric.vertices[lane]), works(loop)) : [])];
  };

  const demands: Term[] = [];
  let junctions: Junction[] = range(sources).map((input) => ({ lanes: [input], arrivals: [[]] }));
  while (junctions.length > 0) {
    const next = new Map<string, Junction>();
    for (const { lanes, arrivals } of junctions) {
      const steps = lanes.map(stepsFrom);
      const allGetTo = (vertices: readonly number[]): Term => {
        const leads = steps.map((each) =>
          gates.any(each.filter(([to]) => vertices.includes(to)).map(([, through]) => through)),
        );
        if (lanes.length === 1) return leads[0];
        const byOneLane = leads.map((lead, lane) => gates.all([lead, ...arrivals[lane]]));
        return gates.any([...byOneLane, gates.all(leads)]);
      };
      const reached = [...new Set(steps.flat().map(([to]) => to))]
        .filter((to) => ways[to].first < targets)
        .sort((a, b) => a - b);
      for (const first of new Set(reached.map((to) => ways[to].first))) {
        const entries = reached.filter((to) => ways[to].first === first);
        const junction = next.get(String(entries)) ?? { lanes: entries, arrivals: entries.map(() => []) };
        next.set(String(entries), junction);
        demands.push(allGetTo(entries));
        if (entries.length > 1)
          for (const [lane, to] of entries.entries()) junction.arrivals[lane].push(allGetTo([to]));
      }
    }
    junctions = [...next.values()];
  }
  // Every path has a switch, so this is no constant.
  return gates.all(demands) as Condition;
}

/** Makes each distinct gate once, as a nameless block, and folds constants. */
class SharedGates {
  private readonly parts: Builder;
  private readonly made = new Map<string, Condition>();

  constructor(parts: Builder) {
    this.parts = parts;
  }

  all(terms: readonly Term[]): Term {
    return this.gate(terms, false);
  }

  any(terms: readonly Term[]): Term {
    return this.gate(terms, true);
  }

  private gate(terms: readonly Term[], isAny: boolean): Term {
    if (terms.includes(isAny)) return isAny;
    const inputs = new Map(
      terms.filter((term) => typeof term !== "boolean").map((term) => [JSON.stringify(term), term]),
    );
    const conditions = [...inputs.values()];
    if (conditions.length <= 1) return conditions[0] ?? !isAny;
    const key = `${isAny}${[...inputs.keys()].sort()}`;
    const gate = this.made.get(key) ?? this.parts.block("", atLeast(isAny ? 1 : conditions.length, conditions));
    this.made.set(key, gate);
    return gate;
  }
}
