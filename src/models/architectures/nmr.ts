import type { Behaviour, Graph } from "../model.js";
import { allOf, Builder } from "./builder.js";

export interface Nmr {
  readonly architecture: "nmr";
  /** The modules that vote. */
  readonly modules: Behaviour & { readonly count: number };
  readonly spares: { readonly count: number; readonly dormancy: number };
  readonly voter?: Behaviour;
  readonly crews: readonly number[];
}

/** The modules and their spares are one standby group. */
export function buildNmr({ modules, spares, voter, crews }: Nmr): Graph {
  const parts = new Builder();
  const standby = spares.count > 0 ? { active: modules.count, dormancy: spares.dormancy } : undefined;
  const majority = parts.pool(
    "modules",
    { ...modules, standby },
    modules.count + spares.count,
    Math.floor(modules.count / 2) + 1,
  );
  return parts.graph(voter ? allOf([majority, parts.pool("voter", voter)]) : majority, crews);
}
