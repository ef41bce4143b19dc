import * as z from "zod";
import type { Multistage } from "../../../models/architectures/multistage.js";
import { LIMITS } from "../../limits.js";
import { Refusal } from "../../problems.js";
import { converted, mapping, oneOf, orEmpty } from "../check.js";
import { componentSchemas } from "../component.js";
import type { Context } from "../names.js";

export function multistageSchema(context: Context): z.ZodType<Multistage> {
  const { part, crews } = componentSchemas(context);
  const size = converted(context.whole(2, LIMITS.multistageSize), (ports) => {
    if (!Number.isInteger(Math.log2(ports))) throw new Refusal(`must be a power of two, but it is ${ports}`);
    return ports;
  });
  const keys = {
    architecture: z.literal("multistage"),
    topology: oneOf("topology", ["omega", "sen-plus", "asen"]),
    size,
    access: oneOf("access", ["full", "terminal", "broadcast", "dynamic"]).default("full"),
    switches: part,
    lastStage: part.optional(),
    links: part.optional(),
    multiplexers: part.optional(),
    demultiplexers: part.optional(),
    replace: oneOf("unit of replacement", ["switch", "loop"]).default("switch"),
    traffic: orEmpty(mapping({ request: context.probability.default(1) })).default({ request: 1 }),
    crews,
  };
  return converted(mapping(keys), (network, report) => {
    const { topology } = network;
    if (topology !== "omega" && network.size < 4) report(`must be at least 4 for ${topology}`, "size");
    if (topology !== "asen") {
      for (const key of ["lastStage", "multiplexers", "demultiplexers"] as const)
        if (network[key]) report(`only asen has this part, not ${topology}`, key);
      if (network.replace === "loop") report(`only asen has loops, not ${topology}`, "replace");
    }
    return network;
  });
}
