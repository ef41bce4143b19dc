import type { Evidence } from "./evidence.js";

const KEPT = 400;

/** The likeliest sets of causes that are known to bring the top down. They only steer the sampling. */
export class CutPool {
  private cuts: { readonly causes: readonly number[]; readonly chance: number }[] = [];
  private readonly known = new Set<string>();
  private readonly places: Int32Array;

  constructor(parts: number) {
    this.places = new Int32Array(parts).fill(-1);
  }

  /** The work of one `scores`, in steps. */
  cost(): number {
    return this.cuts.length / 2;
  }

  /** Keeps what is necessary of the causes that have brought the top down, dropping the least likely first. */
  learn(evidence: Evidence, chances: Float64Array): void {
    const happened = evidence.causes.filter((cause) => evidence.up[cause] === 0 && chances[cause] < 1);
    const causes = happened
      .sort((a, b) => chances[a] - chances[b])
      .filter((cause) => {
        evidence.decide(cause, false);
        const isNecessary = evidence.update();
        evidence.decide(cause, isNecessary);
        return isNecessary;
      });
    if (this.known.has(String(causes))) return;
    this.known.add(String(causes));
    this.cuts.push({ causes, chance: causes.reduce((product, cause) => product * chances[cause], 1) });
    if (this.cuts.length > KEPT) this.cuts = this.cuts.sort((a, b) => b.chance - a.chance).slice(0, KEPT * 0.9);
  }

  /** For each suspect, the chance of the cuts that are still possible and in which it is the first suspect. */
  scores(suspects: readonly number[], { up, risk }: Evidence): number[] {
    const { places } = this;
    const scores = suspects.map(() => 0);
    for (let place = 0; place < suspects.length; place++) places[suspects[place]] = place;
    for (const { causes } of this.cuts) {
      let chance = 1;
      let first = suspects.length;
      for (let at = 0; at < causes.length && chance > 0; at++) {
        const cause = causes[at];
        if (up[cause] === 1) chance *= risk[cause];
        if (places[cause] >= 0 && places[cause] < first) first = places[cause];
      }
      if (first < suspects.length) scores[first] += chance;
    }
    for (const suspect of suspects) places[suspect] = -1;
    return scores;
  }
}
