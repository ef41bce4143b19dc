/** Beyond 32×32 the unions no longer fit a word, and there are too many of them. */
export const LARGEST_COUNTED = 32;

/** The switches of one half of a SEN+, which is a banyan of log2(size) − 1 stages. */
export function halfSize(size: number): number {
  return (size / 4) * (Math.log2(size) - 1);
}

const counted = new Map<number, number[][]>();

/**
 * Entry [k][u] counts the sets of k switches of one half whose switch trees cover u switches. Full access is
 * lost exactly when a failed switch of the other half is among those u.
 */
export function countsByCover(size: number): number[][] {
  const known = counted.get(size);
  if (known) return known;
  const [half, width] = [halfSize(size), size / 4];
  // Two switches share a path if their positions agree in every bit but those that the stages between them set.
  const treeOf = (a: number): number => {
    let tree = 0;
    for (let b = 0; b < half; b++) {
      const [early, late] = [a, b].map((each) => Math.floor(each / width)).sort((x, y) => x - y);
      if (((a ^ b) & (width - 1) & ~((1 << late) - (1 << early))) === 0) tree |= 1 << b;
    }
    return tree;
  };
  const empty = (): number[] => new Array<number>(half + 1).fill(0);
  const byUnion = new Map([[0, empty().with(0, 1)]]);
  for (let added = 0; added < half; added++) {
    const tree = treeOf(added);
    for (const [union, sets] of [...byUnion].map(([key, counts]) => [key, [...counts]] as const)) {
      const grown = byUnion.get(union | tree) ?? empty();
      for (let faults = 0; faults <= added; faults++) grown[faults + 1] += sets[faults];
      byUnion.set(union | tree, grown);
    }
  }
  const counts = empty().map(empty);
  for (const [union, sets] of byUnion) {
    const covered = (union >>> 0).toString(2).replaceAll("0", "").length;
    for (const [faults, count] of sets.entries()) counts[faults][covered] += count;
  }
  counted.set(size, counts);
  return counts;
}

/** The least and the most switches that the trees of k faults can cover; above 32×32, limits on those two. */
export function coverLimits(size: number, faults: number): [least: number, most: number] {
  if (size <= LARGEST_COUNTED) {
    const counts = countsByCover(size)[faults];
    return [counts.findIndex((count) => count > 0), counts.findLastIndex((count) => count > 0)];
  }
  if (faults === 0) return [0, 0];
  const stages = Math.log2(size) - 1;
  const treeAt = (stage: number): number => 2 ** stage + 2 ** (stages - stage + 1) - 3;
  // Any one of the trees is covered. The faults in the fullest stage each have their own part of every other stage.
  const least = Math.max(treeAt(Math.ceil(stages / 2)), stages * Math.ceil(faults / stages));
  return [least, Math.min(halfSize(size), faults * treeAt(1))];
}
