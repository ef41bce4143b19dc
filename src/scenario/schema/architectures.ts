import { z } from "zod";
import type { Architecture } from "../../models/architecture.js";
import { PERFECT } from "../../models/model.js";
import type { MultipleBus } from "../../models/multiple-bus.js";
import type { RedundancyMode } from "../../models/redundancy-mode.js";
import { LIMITS } from "../limits.js";
import { Refusal } from "../problems.js";
import { converted, mapping } from "./check.js";
import { checkUnitLimit, componentSchemas, ENDLESS_REPAIR, loopsForever } from "./component.js";
import type { Context } from "./names.js";

export const ARCHITECTURE_SCHEMAS: Record<Architecture["architecture"], (context: Context) => z.ZodType<Architecture>> =
  {
    "multiple-bus": multipleBusSchema,
    "redundancy-mode": redundancyModeSchema,
  };

function multipleBusSchema(context: Context): z.ZodType<MultipleBus> {
  const { part, group, pool, crews } = componentSchemas(context);
  const keys = {
    architecture: z.literal("multiple-bus"),
    processors: pool,
    memories: pool,
    buses: group,
    arbiter: part.optional(),
    crews,
  };
  return converted(mapping(keys), (bus) => {
    checkUnitLimit([bus.processors, bus.memories, bus.buses]);
    return { ...bus, buses: { ...bus.buses, need: 1 } };
  });
}

function redundancyModeSchema(context: Context): z.ZodType<RedundancyMode> {
  const { part, crews } = componentSchemas(context);
  const units = context.whole(0, LIMITS.modeUnits).default(0);
  const keys = {
    architecture: z.literal("redundancy-mode"),
    tmr: units,
    duplex: units,
    simplex: units,
    modules: part,
    duplexCoverage: context.probability.optional(),
    voters: part.default(PERFECT),
    comparators: part.default(PERFECT),
    selectors: part.default(PERFECT),
    crews,
  };
  return converted(mapping(keys), (mode) => {
    if (mode.tmr + mode.duplex + mode.simplex === 0) throw new Refusal("give at least one tmr, duplex or simplex unit");
    const duplexCoverage = mode.duplexCoverage ?? mode.modules.coverage;
    if (mode.duplex > 0 && loopsForever({ ...mode.modules, coverage: duplexCoverage }))
      throw new Refusal(ENDLESS_REPAIR, "modules", "repair");
    return { ...mode, duplexCoverage };
  });
}
