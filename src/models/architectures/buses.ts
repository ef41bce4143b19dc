import type { Behaviour, Condition, Graph, Input } from "../model.js";
import type { BusTraffic } from "../traffic.js";
import { allOf, atLeast, Builder, type Pool, range, unitOf } from "./builder.js";

export interface Buses {
  readonly architecture: "multiple-bus" | "partial-bus" | "crossbar";
  readonly processors: Pool;
  readonly memories: Pool;
  /** In a crossbar there is one for each memory, and it has the memories' coverage. */
  readonly buses: Behaviour & { readonly count: number };
  /** The memories and the buses are split into this many groups. 1 unless the bus is partial. */
  readonly groups: number;
  readonly arbiter?: Behaviour;
  readonly traffic: { readonly request: number; readonly favourite?: number };
  readonly crews: readonly number[];
}

type Banks = { usable: Condition; banks: BusTraffic["banks"]; connections: number };

/** Up while the arbiter works, enough processors work, and enough memories work and have a bus. */
export function buildBuses(system: Buses): Graph {
  const { processors, arbiter } = system;
  const parts = new Builder();
  const enough = parts.pool("processors", processors, processors.count, processors.need);
  const { usable, banks, connections } =
    system.architecture === "crossbar" ? columns(system, parts) : sharedBuses(system, parts);
  const up = allOf(arbiter ? [enough, usable, parts.pool("arbiter", arbiter)] : [enough, usable]);
  return {
    ...parts.graph(up, system.crews),
    connections,
    traffic: { kind: "buses", ...system.traffic, processors: 0, banks },
  };
}

function sharedBuses({ processors, memories, buses, groups }: Buses, parts: Builder): Banks {
  const size = memories.count / groups;
  const banks = range(groups).map(() => ({
    memories: parts.group("memories", memories, size),
    buses: parts.group("buses", buses, buses.count / groups),
    ownBus: false,
  }));
  const whole = (group: number): Input[] => [{ kind: "group", group }];
  const connections = banks.reduce((sum, bank) => sum + parts.groups[bank.buses].count * (processors.count + size), 0);
  if (groups === 1) {
    const [bank] = banks;
    return {
      banks,
      connections,
      usable: allOf([atLeast(memories.need, whole(bank.memories)), atLeast(1, whole(bank.buses))]),
    };
  }
  // A bank with m usable memories makes m of these inputs true, and its memories need not be told apart.
  const levels = banks.flatMap((bank) => {
    const served = parts.block("", atLeast(1, whole(bank.buses)));
    return range(Math.min(size, memories.need)).map((level) =>
      allOf([served, atLeast(level + 1, whole(bank.memories))]),
    );
  });
  return { banks, connections, usable: atLeast(memories.need, levels) };
}

function columns({ processors, memories, buses }: Buses, parts: Builder): Banks {
  const memory = parts.group("memories", memories, memories.count, parts.groups.length + 1);
  const bus = parts.group("buses", buses, memories.count, memory);
  const each = range(memories.count).map((column) => allOf([unitOf(memory, column), unitOf(bus, column)]));
  const banks = [{ memories: memory, buses: bus, ownBus: true }];
  return { banks, connections: each.length * processors.count, usable: atLeast(memories.need, each) };
}
