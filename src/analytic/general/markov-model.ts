import type { Quantity, Signal } from "../../models/measure.js";
import type { Markov } from "../../models/model.js";
import { type Budget, once, Unsolved } from "../budget.js";
import { chainOf } from "../markov/chain.js";
import { Course } from "../markov/course.js";
import { History, readingOf } from "./history.js";
import { read } from "./reading.js";
import { chances, type Solver } from "./solver.js";

const method = "Markov chain";

export function markovSolver(model: Markov, budget: Budget): Solver {
  const isUp = (state: number): boolean => model.states[state].up;
  const whole = once(() => new Course(chainOf(model, false), budget));
  const untilDown = once(() => new History(chainOf(model, true), isUp, budget));
  const valuesOf = (signal: Signal): number[] =>
    model.states.map(({ up, reward }, state) => {
      if (signal.kind === "reward") return reward;
      if (signal.kind === "down") return Number(!up);
      if (signal.kind === "inState") return Number(state === signal.state);
      throw new Unsolved(`the general solvers do not cover ${signal.kind}`);
    });
  return {
    solve(quantity: Quantity) {
      if (quantity.kind === "lifetime") return { method, value: untilDown().meanLife() };
      if (quantity.kind === "failedBy") return { method, ...chances(untilDown().reading.at(quantity)) };
      if (quantity.kind === "failures") {
        return { method, value: new History(whole().chain, isUp, budget).failures(quantity.time) };
      }
      const values = valuesOf(quantity.signal);
      const isReward = quantity.signal.kind === "reward";
      const gains = values.map((value) => Math.max(0, value));
      const rest = values.map((value) => (isReward ? Math.max(0, -value) : 1 - value));
      const pair = read(readingOf(whole(), gains, rest, budget), quantity, budget);
      return isReward ? { method, value: pair[0] - pair[1] } : { method, ...chances(pair) };
    },
  };
}
