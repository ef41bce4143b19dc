import type { Graph } from "./model.js";
import { buildMultipleBus, type MultipleBus } from "./multiple-bus.js";
import { buildRedundancyMode, type RedundancyMode } from "./redundancy-mode.js";

/** The parameters of a built-in architecture. The simulator gets the graph; closed forms get only these. */
export type Architecture = MultipleBus | RedundancyMode;

export function buildArchitecture(parameters: Architecture): Graph {
  switch (parameters.architecture) {
    case "multiple-bus":
      return buildMultipleBus(parameters);
    case "redundancy-mode":
      return buildRedundancyMode(parameters);
  }
}
