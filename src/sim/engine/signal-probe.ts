import type { Signal } from "../../models/measure.js";
import type { Model } from "../../models/model.js";
import type { Fleet } from "./fleet.js";
import type { Probe } from "./player.js";
import type { Gate } from "./structure.js";
import type { Pool, State, Table } from "./table.js";

export class SignalProbe implements Probe {
  readonly baseline: number;
  area = 0;
  private readonly fleet: Fleet;
  private readonly gate: Gate | null = null;
  private readonly state: State | null = null;
  private readonly pools: readonly Pool[] | null = null;

  constructor(signal: Signal, model: Model, table: Table, fleet: Fleet) {
    this.fleet = fleet;
    if (signal.kind === "down") this.gate = table.system;
    if (signal.kind === "blockDown") this.gate = table.blocks.get(signal.block) as Gate;
    if (signal.kind === "inState") this.state = table.pools[0].states[signal.state];
    if (signal.kind === "downCount" && model.kind === "graph") {
      this.pools = table.pools.filter((_, index) => model.groups[index]?.name === signal.group);
    }
    this.baseline = this.read();
  }

  read(): number {
    if (this.gate !== null) return +!this.gate.up;
    if (this.state !== null) return this.state.count;
    if (this.pools === null) return this.fleet.latest.reward;
    let down = 0;
    for (let index = 0; index < this.pools.length; index++) down += this.pools[index].down;
    return down;
  }
}
