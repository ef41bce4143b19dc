import type { Random } from "../engine/random.js";

/** Scaled to sum to 1, or undefined if they are all 0. */
export function normalized(weights: readonly number[]): number[] | undefined {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return total > 0 ? weights.map((weight) => weight / total) : undefined;
}

export function pickFrom(chances: readonly number[], random: Random): number {
  let left = random.uniform();
  for (let place = 0; place < chances.length; place++) {
    left -= chances[place];
    if (left < 0) return place;
  }
  return chances.findLastIndex((chance) => chance > 0);
}
