import type { Behaviour, Condition } from "../model.js";
import type { Arc, Fabric } from "../traffic.js";
import { allOf, type Builder, range, unitOf } from "./builder.js";
import type { Multistage } from "./multistage.js";

/** Lays out the switches and links of a multistage network, and adds their groups to `parts`. */
export function fabricOf(network: Multistage, parts: Builder): Fabric {
  const { topology, size, lastStage } = network;
  const bits = Math.log2(size);
  const width = size / 2;
  const stages = bits + { omega: 0, "sen-plus": 1, asen: -1 }[topology];
  const loopedStages = topology === "asen" ? stages - 1 : 0;
  /** In an ASEN, bit 1 is the highest of a switch's number. */
  const bit = (place: number): number => width >> place;
  const vertex = (stage: number, position: number): number => size + (stage - 1) * width + position;
  const output = (port: number): number => vertex(stages + 1, port);

  const unitsOf = (
    name: string,
    behaviour: Behaviour | undefined,
    count: number,
  ): ((unit: number) => Condition | undefined) => {
    if (!behaviour || count === 0) return () => undefined;
    const group = parts.group(name, behaviour, count);
    return (unit) => unitOf(group, unit);
  };
  const ordinary = (lastStage ? stages - 1 : stages) * width;
  const ordinarySwitch = unitsOf("switches", network.switches, ordinary);
  const lastSwitch = unitsOf("lastStage", lastStage, width);
  const link = unitsOf("links", network.links, (stages - 1) * size + (loopedStages * width) / 2);
  const multiplexer = unitsOf("multiplexers", network.multiplexers, size);
  const demultiplexer = unitsOf("demultiplexers", network.demultiplexers, size);

  const switchUp = (stage: number, position: number): Condition | undefined => {
    const unit = (stage - 1) * width + position;
    const own = unit < ordinary ? ordinarySwitch(unit) : lastSwitch(position);
    if (network.replace === "switch" || stage > loopedStages) return own;
    const { transient, coverage, crew } = network.switches;
    const onlyEverInRepair = !transient && coverage === 1 && crew === undefined;
    return allOf([
      own as Condition,
      { kind: onlyEverInRepair ? "unit" : "notInRepair", group: 0, unit: unit ^ bit(stage + 1) },
    ]);
  };
  const vertices = [
    ...range(size).map(() => ({ stage: 0 })),
    ...range(stages * width).map((unit) => ({
      stage: 1 + Math.floor(unit / width),
      up: switchUp(1 + Math.floor(unit / width), unit % width),
    })),
    ...range(size).map(() => ({ stage: stages + 1 })),
  ];

  const arcs: Arc[] = [];
  const connect = (from: number, to: number, up?: Condition, channel = 2 * size + arcs.length): void => {
    arcs.push({ from, to, up, channel });
  };
  const shuffled = (line: number): number => ((2 * line) % size) + Math.floor(line / width);
  for (const line of range(size)) {
    const position = line >> 1;
    if (topology === "asen") {
      for (const entry of [line, line ^ width]) connect(line, vertex(1, entry >> 1), multiplexer(entry), entry);
      for (const port of [line, line ^ 2])
        connect(vertex(stages, position), output(port), demultiplexer(line), size + line);
    } else {
      connect(line, vertex(1, shuffled(line) >> 1));
      connect(vertex(stages, position), output(line));
    }
    for (let stage = 1; stage < stages; stage++) {
      const next = topology === "asen" ? (position & ~bit(stage)) | ((line & 1) * bit(stage)) : shuffled(line) >> 1;
      connect(vertex(stage, position), vertex(stage + 1, next), link((stage - 1) * size + line));
    }
  }
  let loop = (stages - 1) * size;
  for (let stage = 1; stage <= loopedStages; stage++) {
    for (const position of range(width).filter((each) => (each & bit(stage + 1)) === 0)) {
      const [a, b, up] = [vertex(stage, position), vertex(stage, position | bit(stage + 1)), link(loop++)];
      connect(a, b, up);
      connect(b, a, up);
    }
  }
  return { ports: size, vertices, arcs };
}
