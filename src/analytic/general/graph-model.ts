import type { Quantity, Signal } from "../../models/measure.js";
import type { Graph } from "../../models/model.js";
import { type Budget, once, Unsolved } from "../budget.js";
import type { Exact } from "../exact.js";
import type { Literal } from "../logic/circuit.js";
import { type Population, populationOf } from "../logic/cohorts.js";
import { Structure } from "../logic/structure.js";
import { cohortsBehind, FirstFailure, historyOf, staysDown } from "./first-failure.js";
import { conditionals, type Importance, type Instant, importanceOf, marginOf } from "./importance.js";
import { Parts } from "./parts.js";
import { areaOf, type Moment, type Reading, read, type SignalQuantity } from "./reading.js";
import { methodOf, Snapshot } from "./snapshot.js";
import { chances, type Solver } from "./solver.js";

/** A joint chain of independent units with more states than this is slower than their decision diagram. */
const FEW_STATES = 64;

export class GraphSolver implements Solver {
  private readonly budget: Budget;
  private readonly population: Population;
  private readonly structure: Structure;
  private readonly parts: Parts;
  private readonly snapshots = new Map<number | undefined, () => Snapshot>();
  private readonly firstFailure = once(() => new FirstFailure(this.structure, this.population, this.budget));
  private readonly history = once(() => historyOf(this.structure, this.population, this.up(), false, this.budget));

  constructor(graph: Graph, budget: Budget) {
    this.budget = budget;
    this.population = populationOf(graph, budget);
    this.structure = new Structure(graph, this.population, budget);
    this.parts = new Parts(this.population, budget);
  }

  solve(quantity: Quantity): Exact {
    if (quantity.kind === "failures") return this.failures(quantity.time);
    if (quantity.kind === "lifetime" || quantity.kind === "failedBy") {
      const first = this.firstFailure();
      const found = quantity.kind === "lifetime" ? { value: first.meanLife() } : chances(first.reading.at(quantity));
      return { method: first.method, ...found };
    }
    if (quantity.signal.kind === "downCount") return this.downCount(quantity.signal.group, quantity);
    const snapshot = this.snapshot(blockOf(quantity.signal));
    return { method: snapshot.method, ...chances(read(snapshot, quantity, this.budget)) };
  }

  instantOf(quantity: Quantity): Instant {
    if (quantity.kind === "failedBy") {
      const { histories, lasting, parts } = this.firstFailure();
      if (histories.length === 0) return { snapshot: lasting, parts, moment: quantity };
      throw new Unsolved("the system can come back up, so its reliability is not a matter of one moment");
    }
    if ((quantity.kind === "at" || quantity.kind === "steady") && quantity.signal.kind !== "downCount") {
      const block = blockOf(quantity.signal);
      const snapshot = this.snapshot(block);
      const moment = quantity.kind === "at" ? quantity : { time: 0, steady: true };
      if (quantity.kind === "at" || snapshot.periods.length === 0)
        return { snapshot, parts: this.parts, moment, block };
    }
    throw new Unsolved("this measure is not a probability at one moment");
  }

  importance(quantity: Quantity): Importance[] {
    const instant = this.instantOf(quantity);
    const facts = this.structure.factsBelow(this.up(instant.block));
    return importanceOf(
      instant,
      [...new Set(facts.map(({ cohort }) => cohort))].sort((a, b) => a - b),
    );
  }

  private up(block?: number): Literal {
    return block === undefined ? this.structure.systemUp() : this.structure.blockUp(block);
  }

  private snapshot(block?: number): Snapshot {
    const make = (): Snapshot => new Snapshot(this.structure, this.parts, this.up(block), this.budget);
    if (!this.snapshots.has(block)) this.snapshots.set(block, once(make));
    return (this.snapshots.get(block) as () => Snapshot)();
  }

  private downCount(group: string, quantity: SignalQuantity): Exact {
    const { parts, population, budget } = this;
    let [value, usesChains] = [0, false];
    for (const [cohort, { name, count }] of population.cohorts.entries()) {
      if (name !== group) continue;
      const part = parts.of(cohort);
      const reading: Reading = { ...part, at: (moment) => [parts.shareDown(cohort, moment), 0] };
      value += count * read(reading, quantity, budget)[0];
      usesChains ||= part.isChain;
    }
    return { method: methodOf(!usesChains, usesChains), value };
  }

  private failures(end: number): Exact {
    const { structure, population, parts } = this;
    const root = this.up();
    if (staysDown(structure, population, root)) {
      const snapshot = this.snapshot();
      const [first, last] = [snapshot.at({ time: 0 }), snapshot.at({ time: end })];
      const value = marginOf(last, first);
      if (value >= 1e-5 * Math.min(...first)) return { method: snapshot.method, value };
    }
    const cohorts = cohortsBehind(structure, population, root);
    const rates = cohorts.map((cohort) => {
      const { failure, repair, coverage, transient, count } = population.cohorts[cohort];
      const isSimple = coverage === 1 && !transient && repair?.kind !== "fixed" && !population.coupled.has(cohort);
      if (!isSimple || (failure && failure.kind !== "exponential")) return Number.NaN;
      return count * (failure?.rate ?? 0);
    });
    const states = cohorts.reduce((product, cohort) => product * (population.cohorts[cohort].count + 1), 1);
    if (states <= FEW_STATES || rates.includes(Number.NaN) || !structure.isCoherent(root)) {
      return { method: "Markov chain", value: this.history().failures(end) };
    }
    // The system fails when a unit does while the system hangs on it.
    const snapshot = this.snapshot();
    const frequency = (moment: Moment): number => {
      snapshot.at(moment);
      return cohorts.reduce((sum, cohort, place) => {
        const [ifDown, ifUp] = conditionals({ snapshot, parts, moment }, cohort);
        const [working] = parts.unit(population.cohorts[cohort]).at(moment);
        return sum + rates[place] * working * Math.max(0, ifDown && ifUp ? marginOf(ifDown, ifUp) : 0);
      }, 0);
    };
    const { periods, corners, shortest } = snapshot;
    const reading: Reading = { periods, corners, shortest, at: (moment) => [frequency(moment), 0] };
    return { method: snapshot.method, value: end > 0 ? areaOf(reading, end, this.budget)[0] : 0 };
  }
}

function blockOf(signal: Signal): number | undefined {
  if (signal.kind === "blockDown") return signal.block;
  if (signal.kind === "down") return undefined;
  throw new Unsolved(`the general solvers do not cover ${signal.kind}`);
}
