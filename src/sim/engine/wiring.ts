import { type Condition, type Graph, type Group, type Input, lengthOf, type Network } from "../../models/model.js";
import { Connectivity } from "./connectivity.js";
import { type Connection, Gate, Structure } from "./structure.js";
import { Topology } from "./topology.js";

/** Turns the conditions of a graph into gates, each at its value while every unit works. */
export class Wiring {
  /** For each group, the gates that count all its units. */
  readonly groupGates: Gate[][];
  /** For each group, by unit, the gates that name that unit alone. */
  readonly unitGates: Gate[][][];
  /** The same for `notInRepair`. */
  readonly repairGates: Gate[][][];
  readonly system: Gate;
  private readonly disabled: ReadonlySet<Group["disables"]>;
  private readonly graph: Graph;
  private readonly gates: Gate[] = [];
  private readonly blocks: Gate[] = [];
  private readonly connections: Connection[] = [];
  private topology?: Topology;

  constructor(graph: Graph) {
    this.graph = graph;
    this.groupGates = graph.groups.map(() => []);
    this.unitGates = graph.groups.map(() => []);
    this.repairGates = graph.groups.map(() => []);
    this.disabled = new Set(graph.groups.map(({ disables }) => disables));
    this.system = this.gate(graph.up, this.disabled.has("system"));
  }

  block(block: number): Gate {
    this.blocks[block] ??= this.gate(this.graph.blocks[block].up, this.disabled.has(block));
    return this.blocks[block];
  }

  /** Call once, after the last `block` and `gate`. */
  finish(): Structure {
    return new Structure(this.gates, this.connections, this.topology);
  }

  /** A gate of its own. If it can be disabled it needs all its inputs, so that a missed fault is one more failed input. */
  gate(condition: Condition, canBeDisabled = false): Gate {
    const fits =
      condition.kind === "atLeast" && (!canBeDisabled || condition.need === lengthOf(this.graph, condition.of));
    return fits ? this.atLeast(condition.need, condition.of) : this.atLeast(1, [condition]);
  }

  private atLeast(need: number, inputs: readonly Input[], inverted = false): Gate {
    const gate = new Gate();
    this.gates.push(gate);
    gate.inverted = inverted;
    gate.slack = lengthOf(this.graph, inputs) - need;
    for (const input of inputs) this.connect(input, gate);
    gate.up = gate.holds();
    return gate;
  }

  private connect(input: Input, parent: Gate): void {
    if (!("group" in input)) {
      const child = this.gateOf(input);
      child.parents.push(parent);
      if (!child.up) parent.slack--;
    } else if (input.kind === "group" || (input.kind === "unit" && this.graph.groups[input.group].count === 1)) {
      this.groupGates[input.group].push(parent);
    } else {
      const byUnit = (input.kind === "unit" ? this.unitGates : this.repairGates)[input.group];
      byUnit[input.unit] ??= [];
      byUnit[input.unit].push(parent);
    }
  }

  private gateOf(condition: Exclude<Condition, { group: number }>): Gate {
    switch (condition.kind) {
      case "block":
        return this.block(condition.block);
      case "atLeast":
        return this.atLeast(condition.need, condition.of);
      case "not":
        return this.atLeast(1, [condition.of], true);
      case "connected": {
        this.topology ??= this.wireNetwork(this.graph.network as Network);
        const connectivity = new Connectivity(this.topology, condition.from, condition.to);
        const gate = this.atLeast(connectivity.connectedAtStart ? 0 : 1, []);
        this.connections.push({ connectivity, gate, stale: false });
        return gate;
      }
    }
  }

  private wireNetwork(network: Network): Topology {
    const topology = new Topology(network);
    for (const [element, { up }] of [...network.nodes, ...network.links].entries()) {
      if (!up) continue;
      const gate = this.atLeast(1, [up]);
      gate.element = element;
      topology.alive[element] = +gate.up;
    }
    return topology;
  }
}
