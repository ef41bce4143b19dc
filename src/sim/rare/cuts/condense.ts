import type { Part } from "./circuit.js";

const isSeries = ({ kind, inputs, need }: Part): boolean => kind === "atLeast" && need === inputs.length;

/**
 * The same structure with fewer parts. A series within a series is opened, and causes that only ever stand in series
 * together become one cause, the first of them to happen. One cut set then stands for all their combinations.
 */
export function condensed(parts: readonly Part[]): Part[] {
  const gates = opened(parts);
  const users = parts.map((): number[] => []);
  for (const [gate, inputs] of gates) for (const input of inputs) users[input].push(gate);

  const companies = new Map<string, number[]>();
  for (const [part, { kind }] of parts.entries()) {
    if (kind !== "cause" || users[part].length === 0) continue;
    const key = users[part].every((gate) => isSeries(parts[gate])) ? String(users[part]) : `alone ${part}`;
    const company = companies.get(key) ?? [];
    company.push(part);
    companies.set(key, company);
  }

  const result: Part[] = [];
  const images = new Int32Array(parts.length).fill(-1);
  for (const company of companies.values()) {
    const chance = (time: number): number =>
      company.reduce((any, cause) => any + (1 - any) * (parts[cause].chance?.(time) ?? 0), 0);
    images[company[0]] = result.push({ ...parts[company[0]], chance }) - 1;
  }
  for (const [gate, written] of [...gates].reverse()) {
    const { kind, need, network } = parts[gate];
    const inputs = written.map((input) => images[input]).filter((image) => image >= 0);
    images[gate] = result.length;
    result.push({
      kind,
      inputs,
      need: isSeries(parts[gate]) ? inputs.length : need,
      network: network && { ...network, elements: network.elements.map((part) => (part < 0 ? part : images[part])) },
    });
  }
  return result;
}

/** The inputs of each gate that the top still needs, from the top down. */
function opened(parts: readonly Part[]): Map<number, readonly number[]> {
  const uses = new Int32Array(parts.length);
  for (const { inputs } of parts) for (const input of inputs) uses[input]++;
  const gates = new Map<number, readonly number[]>();
  const needed = new Set([parts.length - 1]);
  for (let gate = parts.length - 1; gate >= 0; gate--) {
    if (!needed.has(gate) || parts[gate].kind === "cause") continue;
    let { inputs } = parts[gate];
    if (isSeries(parts[gate])) {
      const reached = new Set(inputs);
      const opens = (part: number): boolean => uses[part] === 1 && isSeries(parts[part]);
      for (const part of reached) if (opens(part)) for (const inner of parts[part].inputs) reached.add(inner);
      inputs = [...reached].filter((part) => !opens(part));
    }
    gates.set(gate, inputs);
    for (const input of inputs) needed.add(input);
  }
  return gates;
}
