import { count, LIMITS } from "../limits.js";
import { type Finding, quote } from "../problems.js";
import { entriesOf, isMapping } from "./check.js";
import { linksOf, type Names } from "./names.js";

/** Stands for the network among the blocks: it depends on its nodes and links, and `connected` on it. */
const NETWORK = Symbol("network");
type Part = string | typeof NETWORK;

/**
 * Finds clashing names, cyclic blocks and conditions nested too deep. It reads the model as written, so that it
 * has its say whatever else is wrong there.
 */
export function blockFindings(model: Record<string, unknown>, names: Names): Finding[] {
  const findings: Finding[] = [];
  const report = (section: string, name: string, message: string): void => {
    findings.push({ path: ["model", section, name], onKey: true, message });
  };
  for (const [section, declared] of [
    ["components", names.groups],
    ["blocks", names.blocks],
  ] as const) {
    for (const name of declared.keys()) {
      if (names.numberedUnit(name)) report(section, name, `${quote(name)} already names a unit of a group`);
    }
  }
  for (const name of names.blocks.keys()) {
    if (names.groups.has(name)) report("blocks", name, `${quote(name)} already names a component`);
    if (name === "system" || name === "none")
      report("blocks", name, `${quote(name)} is reserved for uncovered.disables`);
  }

  const written = new Map<Part, unknown>(entriesOf(model.blocks)).set(NETWORK, linksOf(model.network).flat());
  const heights = new Map<Part, number>();
  const open = new Set<Part>();

  const heightOfPart = (part: Part, depth: number): number => {
    if (open.has(part)) {
      const cycle = [...open].slice([...open].indexOf(part));
      const text = [...cycle, part].map((each) => (each === NETWORK ? "the network" : each)).join(" -> ");
      report("blocks", cycle.find((each) => each !== NETWORK) as string, `the blocks form a cycle: ${text}`);
      return 0;
    }
    if (!heights.has(part)) {
      open.add(part);
      heights.set(part, 1 + heightOf(written.get(part), depth + 1));
      open.delete(part);
    }
    return heights.get(part) as number;
  };
  const heightOf = (value: unknown, depth: number): number => {
    if (depth > LIMITS.conditionDepth) return Infinity;
    if (Array.isArray(value)) return value.reduce((most, item) => Math.max(most, heightOf(item, depth)), 0);
    if (!isMapping(value))
      return value !== undefined && written.has(String(value)) ? heightOfPart(String(value), depth) : 0;
    if (value.connected !== undefined) return heightOfPart(NETWORK, depth);
    return 1 + heightOf(value.all ?? value.any ?? value.of ?? value.not, depth + 1);
  };

  if (heightOf([model.up, ...names.blocks.keys()], 0) > LIMITS.conditionDepth) {
    const message = `conditions and blocks are nested deeper than the limit of ${count(LIMITS.conditionDepth)}`;
    findings.push({ path: ["model", "blocks"], onKey: true, message });
  }
  return findings;
}
