import { type Buses, buildBuses } from "./architectures/buses.js";
import { buildMultiportMemory, type MultiportMemory } from "./architectures/multiport-memory.js";
import { buildMultistage, type Multistage } from "./architectures/multistage.js";
import { buildNmr, type Nmr } from "./architectures/nmr.js";
import { buildProcessorArray, type ProcessorArray } from "./architectures/processor-array.js";
import { buildRedundancyMode, type RedundancyMode } from "./architectures/redundancy-mode.js";
import type { Graph } from "./model.js";

/** The parameters of a built-in architecture. The simulator gets the graph; closed forms get only these. */
export type Architecture = RedundancyMode | Nmr | Buses | MultiportMemory | Multistage | ProcessorArray;

export function buildArchitecture(parameters: Architecture): Graph {
  switch (parameters.architecture) {
    case "redundancy-mode":
      return buildRedundancyMode(parameters);
    case "nmr":
      return buildNmr(parameters);
    case "multiple-bus":
    case "partial-bus":
    case "crossbar":
      return buildBuses(parameters);
    case "multiport-memory":
      return buildMultiportMemory(parameters);
    case "multistage":
      return buildMultistage(parameters);
    case "processor-array":
      return buildProcessorArray(parameters);
  }
}
