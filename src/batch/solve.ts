import { type Answer, closedForm, type Exact } from "../analytic/closed-form.js";
import { pointsOf, type Scenario } from "../scenario/load.js";
import type { Point } from "../scenario/scenario.js";
import type { Question } from "../scenario/schema/measures.js";
import type { SolveOutput, SolveResult } from "./output.js";

/** The analytic answers alone. Where there is none, `value` is null and `reason` says why. */
export async function solve(scenarios: Scenario | readonly Scenario[]): Promise<SolveOutput> {
  return {
    format: 1,
    scenarios: [scenarios].flat().map((scenario) => ({ name: scenario.name, results: solveScenario(scenario) })),
  };
}

function solveScenario(scenario: Scenario): SolveResult[] {
  return pointsOf(scenario).flatMap((point) =>
    point.questions.map((question): SolveResult => {
      const subject = { ...question.label, parameters: point.parameters };
      const answer = exactAnswer(point, question);
      if ("reason" in answer) return { ...subject, value: null, method: null, reason: answer.reason };
      return { ...subject, value: answer.value, complement: answer.complement, method: answer.method };
    }),
  );
}

/** The exact answer to a question, as the measure states it. */
export function exactAnswer({ architecture }: Point, question: Question): Answer {
  const answer = closedForm(architecture, question.quantity);
  return "reason" in answer ? answer : asMeasured(answer, question);
}

export function asMeasured(exact: Exact, { complemented }: Question): Exact {
  return complemented ? { method: exact.method, value: exact.complement as number, complement: exact.value } : exact;
}
