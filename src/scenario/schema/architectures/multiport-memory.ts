import * as z from "zod";
import type { MultiportMemory } from "../../../models/architectures/multiport-memory.js";
import { PERFECT } from "../../../models/model.js";
import { converted, mapping } from "../check.js";
import { checkUnitLimit, componentSchemas, refuseStandby } from "../component.js";
import type { Context } from "../names.js";
import { checkOneEach } from "./buses.js";

export function multiportMemorySchema(context: Context): z.ZodType<MultiportMemory> {
  const { pool, counted, crews } = componentSchemas(context);
  const keys = {
    architecture: z.literal("multiport-memory"),
    processors: pool,
    memories: pool,
    ports: counted.default(PERFECT),
    crews,
  };
  return converted(mapping(keys), (system, report) => {
    refuseStandby(system.memories, "memories", "each have their own port", report);
    checkOneEach(system.ports, system.memories.count, "ports", report);
    checkUnitLimit([system.processors, system.memories, system.memories]);
    return system;
  });
}
