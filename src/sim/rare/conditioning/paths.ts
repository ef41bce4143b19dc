import type { Part } from "./circuit.js";

/**
 * The parts on some paths that join a network's terminals, or undefined if there are none. Parts whose `risk` is 0
 * are used in preference, since only the others can still break the paths.
 */
export function joiningParts(
  { topology, elements, from, to }: NonNullable<Part["network"]>,
  up: Uint8Array,
  risk: Float64Array,
): number[] | undefined {
  const reversed = topology.directed && to.length < from.length;
  const { start, neighbour, link } = reversed ? topology.backward : topology.forward;
  const [roots, targets] = topology.directed ? (reversed ? [to, from] : [from, to]) : [[from[0]], [...from, ...to]];
  const works = (element: number): boolean => elements[element] < 0 || up[elements[element]] === 1;
  const isSafe = (element: number): boolean => elements[element] < 0 || risk[elements[element]] === 0;
  const used: number[] = [];

  for (const root of roots) {
    if (!works(root)) return undefined;
    const cameBy = new Int32Array(topology.nodes).fill(-1);
    const cameFrom = new Int32Array(topology.nodes).fill(-1);
    // Entries are node, previous node and link. Safe steps go on a stack, which is emptied before the queue moves.
    const safe = [root, root, root];
    const risky: number[] = [];
    for (let head = 0; safe.length > 0 || head < risky.length; ) {
      const list = safe.length > 0 ? safe : risky;
      const at = list === safe ? safe.length - 3 : head;
      const [node, previous, by] = [list[at], list[at + 1], list[at + 2]];
      if (list === safe) safe.length = at;
      else head += 3;
      if (cameFrom[node] >= 0) continue;
      cameFrom[node] = previous;
      cameBy[node] = by;
      for (let arc = start[node]; arc < start[node + 1]; arc++) {
        const next = neighbour[arc];
        if (cameFrom[next] < 0 && works(next) && works(link[arc]))
          (isSafe(next) && isSafe(link[arc]) ? safe : risky).push(next, node, link[arc]);
      }
    }
    used.push(root);
    for (const target of targets) {
      if (cameFrom[target] < 0) return undefined;
      for (let node = target; node !== root && cameBy[node] >= 0; node = cameFrom[node]) {
        used.push(node, cameBy[node]);
        cameBy[node] = -1;
      }
    }
  }
  return used.map((element) => elements[element]).filter((part) => part >= 0);
}
