export type { Progress, RunOptions } from "./batch/options.js";
export type { Reference, RunOutput, RunResult, SolveOutput, SolveResult, Verdict } from "./batch/output.js";
export { run } from "./batch/run.js";
export { solve } from "./batch/solve.js";
export { toJson } from "./report/json.js";
export { type LoadOptions, loadScenarios, type ParseOptions, parseScenario, type Scenario } from "./scenario/load.js";
export { type Problem, ScenarioError } from "./scenario/problems.js";
