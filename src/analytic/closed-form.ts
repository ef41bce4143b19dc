import type { Architecture } from "../models/architecture.js";
import type { Quantity } from "../models/measure.js";
import { integrate } from "./integrate.js";
import { multipleBusOdds } from "./multiple-bus.js";
import { contained, type Odds } from "./odds.js";
import { redundancyModeOdds } from "./redundancy-mode.js";
import { NotCovered, type UnitOdds, unitsAt } from "./unit.js";

export interface Exact {
  readonly method: string;
  readonly value: number;
  /** 1 − value for a probability, computed without that subtraction. */
  readonly complement?: number;
}

export type Answer = Exact | { readonly reason: string };

/** The exact value of a quantity from an architecture's parameters, or the reason that there is none. */
export function closedForm(architecture: Architecture | undefined, quantity: Quantity): Answer {
  if (!architecture) return { reason: "this version has exact answers only for the built-in architectures" };
  try {
    return { method: "closed form", ...exactValue(architecture, quantity) };
  } catch (error) {
    if (error instanceof NotCovered) return { reason: error.message };
    throw error;
  }
}

function systemOdds(architecture: Architecture, unit: UnitOdds): Odds {
  switch (architecture.architecture) {
    case "multiple-bus":
      return multipleBusOdds(architecture, unit);
    case "redundancy-mode":
      return redundancyModeOdds(architecture, unit);
  }
}

function exactValue(architecture: Architecture, quantity: Quantity): Omit<Exact, "method"> {
  if (quantity.kind === "failures" || ("signal" in quantity && quantity.signal.kind !== "down")) {
    throw new NotCovered("the closed form gives reliability, MTTF and availability only");
  }
  const throughout = quantity.kind === "failedBy" || quantity.kind === "lifetime";
  const at = (time: number): Odds => contained(systemOdds(architecture, unitsAt(time, throughout)));
  if (quantity.kind === "lifetime")
    return { value: at(Infinity).up > 0 ? Infinity : integrate((time) => at(time).up, Infinity) };
  if (quantity.kind === "over") {
    const average = (side: "up" | "down"): number => integrate((time) => at(time)[side], quantity.time) / quantity.time;
    return bothSides(average("down"), average("up"));
  }
  const { up, down } = at(quantity.kind === "steady" ? Infinity : quantity.time);
  return bothSides(down, up);
}

/** The smaller side has the more digits, so it gives the other. */
function bothSides(down: number, up: number): Omit<Exact, "method"> {
  return down < up ? { value: down, complement: 1 - down } : { value: 1 - up, complement: up };
}
