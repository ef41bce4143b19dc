import type { Behaviour, Graph, Reconfiguration } from "../model.js";
import { allOf, Builder, range } from "./builder.js";

export interface ProcessorArray {
  readonly architecture: "processor-array";
  readonly rows: number;
  readonly columns: number;
  /** In all if they are pooled, and otherwise in each row. */
  readonly spares: number;
  /** Whether the spares are one pool, or else what a row does that has none left. */
  readonly sharing: "pool" | "fail" | "global";
  readonly modules: Behaviour;
  readonly schedule: Pick<Reconfiguration, "period" | "count">;
  readonly crews: readonly number[];
}

export function buildProcessorArray({
  rows,
  columns,
  spares,
  sharing,
  modules,
  schedule,
  crews,
}: ProcessorArray): Graph {
  const parts = new Builder();
  const up =
    sharing === "fail"
      ? allOf(range(rows).map(() => parts.pool("modules", modules, columns, columns - spares)))
      : parts.pool("modules", modules, rows * columns, rows * columns - (sharing === "pool" ? spares : rows * spares));
  const reconfiguration = { ...schedule, rows: sharing === "global" ? { count: rows, spares } : undefined };
  return { ...parts.graph(up, crews), reconfiguration };
}
