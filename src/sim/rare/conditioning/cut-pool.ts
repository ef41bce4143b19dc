import type { Random } from "../../engine/random.js";
import type { Evidence } from "./evidence.js";

const KEPT = 600;
/** Cuts that together are this share of the pool are not worth their time. */
const NEGLIGIBLE = 1e-4;

interface Cut {
  readonly causes: Int32Array;
  readonly chance: number;
}

/** The likeliest sets of causes that are known to bring the top down. They only steer the sampling. */
export class CutPool {
  private cuts: Cut[] = [];
  /** The cuts that the decisions of this replica have not ruled out. */
  private possible: Cut[] = [];
  private readonly known = new Set<string>();
  private readonly places: Int32Array;

  constructor(parts: number) {
    this.places = new Int32Array(parts).fill(-1);
  }

  startReplica(): void {
    this.possible = this.cuts;
  }

  /** The work of the next `scores`, in steps. */
  cost(): number {
    return this.possible.length;
  }

  /** A known cut, mostly one of the likeliest. */
  sample(random: Random): Int32Array | undefined {
    return this.cuts[Math.floor(this.cuts.length * random.uniform() * random.uniform() * random.uniform())]?.causes;
  }

  /**
   * Keeps what is necessary of the causes that have brought the top down, trying to drop the least likely first.
   * Returns how much the pool's total chance has grown, as a share of it.
   */
  learn(evidence: Evidence, chances: Float64Array, random: Random): number {
    const happened = evidence.causes.filter((cause) => evidence.up[cause] === 0 && chances[cause] < 1);
    const necessary = happened
      .map((cause) => [cause, chances[cause] * (1 + random.uniform())])
      .sort((a, b) => a[1] - b[1])
      .filter(([cause]) => {
        evidence.decide(cause, false);
        const isNecessary = evidence.update();
        evidence.decide(cause, isNecessary);
        return isNecessary;
      });
    const causes = Int32Array.from(necessary, ([cause]) => cause).sort();
    if (this.known.has(String(causes))) return 0;
    this.known.add(String(causes));
    const chance = causes.reduce((product, cause) => product * chances[cause], 1);
    const before = this.total();
    const place = this.cuts.findIndex((cut) => cut.chance <= chance);
    this.cuts = this.cuts.toSpliced(place < 0 ? KEPT : place, 0, { causes, chance }).slice(0, KEPT);
    return 1 - before / this.total();
  }

  dropNegligible(): void {
    for (let room = NEGLIGIBLE * this.total(); this.cuts.length > 0; this.cuts.pop()) {
      room -= this.cuts[this.cuts.length - 1].chance;
      if (room < 0) return;
    }
  }

  /** For each suspect, the chance of the cuts that are still possible and in which it is the first suspect. */
  scores(suspects: readonly number[], { up, risk }: Evidence): number[] {
    const { places, possible } = this;
    const scores = new Array<number>(suspects.length).fill(0);
    this.possible = [];
    for (let place = 0; place < suspects.length; place++) places[suspects[place]] = place;
    for (let index = 0; index < possible.length; index++) {
      const { causes } = possible[index];
      let chance = 1;
      let first = suspects.length;
      for (let at = 0; at < causes.length && chance > 0; at++) {
        const cause = causes[at];
        if (up[cause] === 1) chance *= risk[cause];
        if (places[cause] >= 0 && places[cause] < first) first = places[cause];
      }
      if (first < suspects.length) scores[first] += chance;
      if (chance > 0) this.possible.push(possible[index]);
    }
    for (let place = 0; place < suspects.length; place++) places[suspects[place]] = -1;
    return scores;
  }

  private total(): number {
    return this.cuts.reduce((sum, { chance }) => sum + chance, 0);
  }
}
