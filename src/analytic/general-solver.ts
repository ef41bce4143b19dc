import type { Quantity } from "../models/measure.js";
import type { Model } from "../models/model.js";
import { attempt, Budget, once, Unsolved } from "./budget.js";
import { type CutSets, cutSetsOf } from "./general/cut-sets.js";
import { GraphSolver } from "./general/graph-model.js";
import type { Importance } from "./general/importance.js";
import { markovSolver } from "./general/markov-model.js";
import type { Solution, Solver } from "./general/solver.js";

type OrReason<Value> = Value | { readonly reason: string };

/** Exact answers for any model that a decision diagram or Markov chains can hold. All share one budget of work. */
export class GeneralSolver {
  private readonly model: Model;
  private readonly budget: Budget;
  private readonly solver: () => Solver;

  constructor(model: Model, mostWork: number) {
    const budget = new Budget(mostWork);
    this.model = model;
    this.budget = budget;
    this.solver = once(() => (model.kind === "graph" ? new GraphSolver(model, budget) : markovSolver(model, budget)));
  }

  solve(quantity: Quantity): OrReason<Solution> {
    return orReason(() => {
      const solution = this.solver().solve(quantity);
      if (Number.isNaN(solution.value)) throw new Unsolved("the answer is beyond the range of numbers");
      return solution;
    });
  }

  importance(quantity: Quantity): OrReason<Importance[]> {
    return orReason(() => this.graphSolver().importance(quantity));
  }

  cutSets(quantity: Quantity, wanted: number): OrReason<CutSets> {
    return orReason(() => {
      const instant = this.graphSolver().instantOf(quantity);
      return cutSetsOf(this.model as Model & { kind: "graph" }, instant, wanted, this.budget);
    });
  }

  private graphSolver(): GraphSolver {
    const solver = this.solver();
    if (solver instanceof GraphSolver) return solver;
    throw new Unsolved("a Markov model has no units");
  }
}

function orReason<Value>(compute: () => Value): OrReason<Value> {
  const result = attempt(compute);
  return result instanceof Unsolved ? { reason: result.message } : result;
}
