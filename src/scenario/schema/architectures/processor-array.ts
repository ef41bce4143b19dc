import * as z from "zod";
import type { ProcessorArray } from "../../../models/architectures/processor-array.js";
import { Refusal } from "../../problems.js";
import { converted, mapping, oneOf } from "../check.js";
import { checkUnitLimit, componentSchemas } from "../component.js";
import type { Context } from "../names.js";

export function processorArraySchema(context: Context): z.ZodType<ProcessorArray> {
  const { part, crews } = componentSchemas(context);
  const onExhaustion = oneOf("choice", ["fail", "global"]).optional();
  const keys = {
    architecture: z.literal("processor-array"),
    rows: context.whole(1),
    columns: context.whole(1),
    spares: z.union([context.whole(0), mapping({ perRow: context.whole(0), onExhaustion })]).default(0),
    onExhaustion,
    modules: part,
    interval: context.positiveTime.optional(),
    reconfigurations: z.union([context.whole(0), mapping({ every: context.positiveTime })]).default(0),
    crews,
  };
  return converted(mapping(keys), ({ spares, onExhaustion, interval, reconfigurations, ...array }, report) => {
    const { rows, columns } = array;
    checkUnitLimit([{ count: rows * columns }]);
    const schedule = scheduleOf(reconfigurations, interval);
    if (typeof spares === "number") {
      if (spares >= rows * columns)
        report(`${spares} spares leave none of the ${rows * columns} modules in use`, "spares");
      if (onExhaustion) report("applies only to spares: { perRow: k }", "onExhaustion");
      return { ...array, spares, sharing: "pool", schedule };
    }
    if (spares.perRow >= columns)
      report(`${spares.perRow} spares leave none of a row's ${columns} modules in use`, "spares", "perRow");
    if (onExhaustion && spares.onExhaustion) report("is given in spares too", "onExhaustion");
    return { ...array, spares: spares.perRow, sharing: spares.onExhaustion ?? onExhaustion ?? "fail", schedule };
  });
}

function scheduleOf(
  reconfigurations: number | { every: number },
  interval: number | undefined,
): ProcessorArray["schedule"] {
  if (typeof reconfigurations !== "number") {
    if (interval !== undefined) throw new Refusal("has no use with reconfigurations: { every }", "interval");
    return { period: reconfigurations.every, count: null };
  }
  if (reconfigurations > 0 && interval === undefined)
    throw new Refusal("needs the interval to spread them over", "reconfigurations");
  return { period: (interval ?? 1) / (reconfigurations + 1), count: reconfigurations };
}
