import type { Law } from "../../models/law.js";
import {
  type Graph,
  type Group,
  groupsWithNamedUnits,
  type Markov,
  type Model,
  type Shock,
} from "../../models/model.js";
import { Gate, Structure } from "./structure.js";
import { ANY_UNIT, Pool, Rank, Seats, State, type Table } from "./table.js";
import { Wiring } from "./wiring.js";

/** Pool i is group i, and state i of a Markov model is state i of pool 0. */
export function lower(model: Model, observedBlocks: readonly number[]): Table {
  return model.kind === "graph" ? lowerGraph(model, observedBlocks) : lowerMarkov(model);
}

function lowerMarkov({ states, start, transitions }: Markov): Table {
  const pool = new Pool(1);
  const system = new Gate();
  for (const { up, reward } of states) {
    const state = new State(pool);
    state.reward = reward;
    state.disables = up ? null : system;
  }
  for (const { from, to, rate } of transitions) pool.states[from].addRate(rate, pool.states[to]);
  pool.states[start].startCount = 1;
  system.slack = states[start].up ? 0 : -1;
  system.up = system.holds();
  return { pools: [pool], structure: new Structure([system], []), system, blocks: new Map() };
}

function lowerGraph(graph: Graph, observedBlocks: readonly number[]): Table {
  const wiring = new Wiring(graph);
  const named = groupsWithNamedUnits(graph);
  const demand = graph.crews.map(() => 0);
  for (const { crew, count } of graph.groups) if (crew !== undefined) demand[crew] += count;
  // A crew with a member for every unit never keeps one waiting.
  const crews = graph.crews.map((size, crew) => (size < demand[crew] ? new Seats(size) : null));

  const pools = graph.groups.map((group, index) => {
    const { crew, disables } = group;
    const seats = crew === undefined ? null : crews[crew];
    const disabled = disables === "none" ? null : disables === "system" ? wiring.system : wiring.block(disables);
    const pool = lowerGroup(group, seats, disabled);
    pool.identified ||= named.has(index) || (seats !== null && demand[crew as number] > group.count);
    pool.gates = wiring.groupGates[index];
    pool.unitGates = wiring.unitGates[index];
    return pool;
  });
  const sources = graph.shocks.map((shock) => lowerShock(shock, pools));
  const blocks = new Map(observedBlocks.map((block) => [block, wiring.block(block)]));
  return { pools: [...pools, ...sources], structure: wiring.finish(), system: wiring.system, blocks };
}

function addExit(
  from: State,
  law: Law | undefined,
  rank: number,
  to: State,
  toMissed = to,
  coverage = 1,
  pace = 1,
): void {
  if (law) from.addExit({ law, pace, rank, coverage, to, toMissed });
}

/** The life of a unit, as docs/semantics.md describes it. Only the states that it can reach are made. */
function lowerGroup(group: Group, crew: Seats | null, disabled: Gate | null): Pool {
  const { failure, coverage, transient, standby } = group;
  const pool = new Pool(group.count);
  const outOfService = (disables: Gate | null = null): State => {
    const state = new State(pool);
    state.down = 1;
    state.disables = disables;
    return state;
  };

  const working = new State(pool);
  const failed = outOfService();
  addExit(failed, group.repair, Rank.repair, working);
  if (crew) failed.limit(crew, outOfService());

  const missed = coverage < 1 ? outOfService(disabled) : failed;
  if (missed !== failed) addExit(missed, group.detection, Rank.detect, failed);

  const upsets = transient ? [outOfService()] : [];
  if (transient && transient.coverage < 1) upsets.push(outOfService(disabled));
  for (const upset of upsets) addExit(upset, transient?.recovery, Rank.recover, working);
  addExit(working, transient?.occurrence, Rank.transient, upsets[0], upsets.at(-1), transient?.coverage);
  for (const state of [working, ...upsets]) addExit(state, failure, Rank.fault, failed, missed, coverage);

  working.startCount = standby?.active ?? group.count;
  pool.live = [working, ...upsets];
  if (standby) {
    const dormant = new State(pool);
    dormant.startCount = group.count - standby.active;
    working.limit(new Seats(0), dormant);
    addExit(dormant, failure, Rank.fault, failed, failed, 1, standby.dormancy);
    addExit(dormant, transient?.occurrence, Rank.transient, upsets[0], upsets[0], 1, standby.dormancy);
    pool.live = [dormant, ...pool.live];
  }
  pool.failed = failed;
  pool.failedAtStart = group.failedAtStart;
  return pool;
}

function lowerShock({ occurrence, fails }: Shock, pools: readonly Pool[]): Pool {
  const source = new Pool(1);
  const state = new State(source);
  state.startCount = 1;
  state.shock = fails.map((target) => ({
    pool: pools[target.group],
    unit: target.kind === "unit" ? target.unit : ANY_UNIT,
  }));
  addExit(state, occurrence, Rank.shock, state);
  return source;
}
