import type * as z from "zod";
import type { Architecture } from "../../../models/architecture.js";
import type { Context } from "../names.js";
import { crossbarSchema, multipleBusSchema, partialBusSchema } from "./buses.js";
import { multiportMemorySchema } from "./multiport-memory.js";
import { multistageSchema } from "./multistage.js";
import { processorArraySchema } from "./processor-array.js";
import { nmrSchema, redundancyModeSchema } from "./redundancy.js";

export const ARCHITECTURE_SCHEMAS: Record<Architecture["architecture"], (context: Context) => z.ZodType<Architecture>> =
  {
    "redundancy-mode": redundancyModeSchema,
    nmr: nmrSchema,
    "multiple-bus": multipleBusSchema,
    "partial-bus": partialBusSchema,
    crossbar: crossbarSchema,
    "multiport-memory": multiportMemorySchema,
    multistage: multistageSchema,
    "processor-array": processorArraySchema,
  };
