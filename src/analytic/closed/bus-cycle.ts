import type { Buses } from "../../models/architectures/buses.js";
import { binomial, convolve, dense } from "../binomial.js";

/** One group of memories in one degraded state. */
export interface Bank {
  readonly processors: number;
  /** Usable memories in all groups, and in this one. */
  readonly usable: number;
  readonly own: number;
  /** How many of this group's memories are some processor's favourite. */
  readonly partnered: number;
}

/** The distribution of the number of a bank's memories that get a request in a cycle. */
export type Occupancy = (bank: Bank, traffic: Buses["traffic"]) => number[];

/** The chances that a processor addresses its favourite, another given memory, and any given one if it has none. */
function chancesOf(
  { usable }: Bank,
  { request, favourite }: Buses["traffic"],
): [favourite: number, other: number, uniform: number] {
  const uniform = request / usable;
  return favourite === undefined || usable === 1
    ? [uniform, uniform, uniform]
    : [request * favourite, (request * (1 - favourite)) / (usable - 1), uniform];
}

/**
 * A favourite request is an ordinary one plus an excess on the processor's own memory. Excess requests never
 * collide, so they can be placed first, and the others added one processor at a time.
 */
export const exactOccupancy: Occupancy = (bank, traffic) => {
  const { processors, usable, own, partnered } = bank;
  const [favourite, other, uniform] = chancesOf(bank, traffic);
  const excess = favourite - other;
  const addProcessor = (counts: number[], each: number, total = 1): void => {
    for (let hit = own; hit >= 0; hit--)
      counts[hit] = counts[hit] * (total - each * (own - hit)) + (counts[hit - 1] ?? 0) * each * (own - hit + 1);
  };
  // Horner's scheme over the number of excess requests: C(partnered, f) excess^f (ordinary)^(partnered − f).
  const counts = new Array<number>(own + 1).fill(0).with(0, 1);
  for (let placed = 1, weight = 1; placed <= partnered; placed++) {
    addProcessor(counts, other, 1 - excess);
    weight *= (excess * (partnered - placed + 1)) / placed;
    counts[placed] += weight;
  }
  for (let processor = partnered; processor < processors; processor++)
    addProcessor(counts, processor < usable ? other : uniform);
  return counts;
};

/** Eqs. 1 to 8: each memory's chance of a request is right, but the memories are taken to be independent. */
export const paperOccupancy: Occupancy = (bank, traffic) => {
  const { processors, usable, own, partnered } = bank;
  const [favourite, other, uniform] = chancesOf(bank, traffic);
  const paired = Math.min(processors, usable);
  const ofUnpaired = (1 - uniform) ** (processors - paired);
  const idleFavourite = (1 - favourite) * (1 - other) ** Math.max(0, paired - 1) * ofUnpaired;
  const idleOther = (1 - other) ** paired * ofUnpaired;
  return convolve(
    dense(binomial(partnered, 1 - idleFavourite, idleFavourite)),
    dense(binomial(own - partnered, 1 - idleOther, idleOther)),
  );
};
