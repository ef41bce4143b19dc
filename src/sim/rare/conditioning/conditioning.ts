import type { Quantity } from "../../../models/measure.js";
import type { Graph } from "../../../models/model.js";
import type { Random } from "../../engine/random.js";
import { normalized, pickFrom } from "../choice.js";
import { GIVEN_UP, type Weighted, type Work } from "../weighted.js";
import { circuitOf } from "./circuit.js";
import { CutPool } from "./cut-pool.js";
import { Evidence } from "./evidence.js";

/** The share of each choice that is left to chance alone, so that no way to fail is starved. */
const DEFENCE = 0.04;
/** Learning ends after this many tries in a row that add little to the pool, or when its steps are spent. */
const FRUITLESS_TRIES = 600;
const LEARNING_STEPS = 1e8;

/**
 * For independent units, of which only the states at one time matter. While the system is up, some set of suspects keeps it so, and it can
 * only go down if one of them fails. That is forced, and its probability goes into the weight. So every replica
 * ends in a failure, after about as many steps as that takes faults.
 *
 * Which suspect fails first is guessed in two ways: from the gates, which is right where they share no cause, and
 * from cut sets learnt beforehand, which is right where a few dominate. A replica follows one guess, and is
 * weighted against their mixture.
 */
export function conditioning(graph: Graph, quantity: Quantity, random: Random, work: Work): Weighted {
  const parts = circuitOf(graph, "signal" in quantity ? quantity.signal : { kind: "down" });
  const evidence = new Evidence(parts);
  const pool = new CutPool(parts.length);
  const hasNegation = parts.some(({ kind }) => kind === "not");
  const chancesAt = (time: number): Float64Array => Float64Array.from(parts, ({ chance }) => chance?.(time) ?? 0);
  const end = "time" in quantity ? quantity.time : Infinity;
  const atEnd = chancesAt(end);

  /** Goes on from the present evidence until the top is down, and returns the weight. */
  const force = (chances: Float64Array, defence: number): number => {
    const followsPool = random.uniform() < 0.5;
    // The probabilities of the choices made so far under each guess, over that in the model.
    let [byGates, byPool] = [1, 1];
    pool.startReplica();
    while (evidence.update()) {
      const suspects = evidence.suspects();
      if (suspects.length === 0) return 0;
      if (!work.count(evidence.cost + pool.cost())) return GIVEN_UP;
      const natural = firstOf(suspects.map((cause) => chances[cause]));
      const gates = blend(normalized(firstOf(hazardsOf(suspects, evidence))), normalized(natural) as number[], defence);
      const pooled = blend(normalized(pool.scores(suspects, evidence)), gates, 2 * defence);
      const first = pickFrom(followsPool ? pooled : gates, random);
      byGates *= gates[first] / natural[first];
      byPool *= pooled[first] / natural[first];
      for (let place = 0; place <= first; place++) evidence.decide(suspects[place], place === first);
    }
    return 2 / (byGates + byPool);
  };

  random.seed("learning");
  for (let tries = 0, fruitless = 0; fruitless++ < FRUITLESS_TRIES && work.steps < LEARNING_STEPS; tries++) {
    evidence.reset(atEnd);
    // Four tries in five vary a known cut: some of its causes are kept, and one is ruled out.
    const known = tries % 5 > 0 ? (pool.sample(random) ?? []) : [];
    const barred = known[Math.floor(random.uniform() * known.length)];
    const kept = random.uniform();
    for (const cause of known)
      if (cause === barred || random.uniform() < 0.3 + kept) evidence.decide(cause, cause !== barred);
    if (force(atEnd, tries % 2 ? DEFENCE : 0.5) > 0 && pool.learn(evidence, atEnd, random) > 1e-5) fruitless = 0;
  }
  pool.dropNegligible();

  const downAt = (chances: Float64Array): number => {
    evidence.reset(chances);
    const weight = force(chances, DEFENCE);
    if (!hasNegation || !(weight > 0)) return weight;
    // Under a negation, a further fault can bring the top back up.
    for (const cause of evidence.causes)
      if (evidence.risk[cause] > 0) evidence.decide(cause, random.uniform() < chances[cause]);
    return evidence.update() ? 0 : weight;
  };
  if (quantity.kind !== "over") return { value: () => downAt(atEnd) };
  return {
    // An average is the value at a random time. Risks grow as a power of time, so late times are drawn more often.
    value: () => {
      const share = random.uniform() < 0.3 ? random.uniform() : Math.sqrt(Math.sqrt(random.uniform()));
      return downAt(chancesAt(share * end)) / (0.3 + 2.8 * share * share * share);
    },
  };
}

/** The probability of each place that its event is the first to happen. */
function firstOf(chances: readonly number[]): number[] {
  let none = 1;
  return chances.map((chance) => {
    const first = none * chance;
    none *= 1 - chance;
    return first;
  });
}

/** The chance that each suspect fails if none before it does. Once the blame left is below 1, it is shared out. */
function hazardsOf(suspects: readonly number[], { blame, risk }: Evidence): number[] {
  const hazards = suspects.map((cause) => blame[cause]);
  let left = 0;
  for (let place = hazards.length - 1; place >= 0; place--) {
    left += hazards[place];
    const share = left > 0 ? hazards[place] / Math.min(1, left) : 0;
    // A suspect may also fail just by the way.
    hazards[place] = share + (1 - share) * risk[suspects[place]];
  }
  return hazards;
}

function blend(guess: number[] | undefined, fallback: number[], share: number): number[] {
  return guess?.map((chance, place) => (1 - share) * chance + share * fallback[place]) ?? fallback;
}
