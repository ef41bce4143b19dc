/** The probabilities of 0 to `count` hits. They are built outwards from the largest, so nothing overflows. */
export function binomial(count: number, hit: number, miss: number): Float64Array {
  const chances = new Float64Array(count + 1);
  const mode = Math.min(count, Math.floor((count + 1) * (hit / (hit + miss))));
  let sum = 1;
  chances[mode] = 1;
  for (let hits = mode + 1; hits <= count && chances[hits - 1] > 0; hits++) {
    chances[hits] = (chances[hits - 1] * (count - hits + 1) * hit) / (hits * miss);
    sum += chances[hits];
  }
  for (let hits = mode - 1; hits >= 0 && chances[hits + 1] > 0; hits--) {
    chances[hits] = (chances[hits + 1] * (hits + 1) * miss) / ((count - hits) * hit);
    sum += chances[hits];
  }
  for (let hits = 0; hits <= count; hits++) chances[hits] /= sum;
  return chances;
}
