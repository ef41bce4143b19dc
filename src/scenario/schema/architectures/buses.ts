import * as z from "zod";
import type { Buses } from "../../../models/architectures/buses.js";
import { type Behaviour, PERFECT } from "../../../models/model.js";
import { Refusal } from "../../problems.js";
import { converted, mapping, orEmpty, type Report } from "../check.js";
import { checkUnitLimit, componentSchemas, ENDLESS_REPAIR, loopsForever, refuseStandby } from "../component.js";
import type { Context } from "../names.js";

function sharedKeys(context: Context) {
  const { part, pool, crews } = componentSchemas(context);
  const traffic = orEmpty(
    mapping({ request: context.probability.default(1), favourite: context.probability.optional() }),
  );
  return {
    processors: pool,
    memories: pool,
    arbiter: part.optional(),
    traffic: traffic.default({ request: 1 }),
    crews,
  };
}

export function multipleBusSchema(context: Context): z.ZodType<Buses> {
  const keys = {
    architecture: z.literal("multiple-bus"),
    ...sharedKeys(context),
    buses: componentSchemas(context).group,
  };
  return converted(mapping(keys), (system) => withinLimit({ ...system, groups: 1 }));
}

export function partialBusSchema(context: Context): z.ZodType<Buses> {
  const keys = {
    architecture: z.literal("partial-bus"),
    ...sharedKeys(context),
    buses: componentSchemas(context).group,
    groups: context.whole(1),
  };
  return converted(mapping(keys), (system, report) => {
    for (const part of ["memories", "buses"] as const) {
      const { count } = system[part];
      if (count % system.groups !== 0) report(`${system.groups} groups do not divide ${count} ${part}`, "groups");
      refuseStandby(system[part], part, "are split into groups", report);
    }
    return withinLimit(system);
  });
}

export function crossbarSchema(context: Context): z.ZodType<Buses> {
  const keys = {
    architecture: z.literal("crossbar"),
    ...sharedKeys(context),
    buses: componentSchemas(context).counted.default(PERFECT),
  };
  return converted(mapping(keys), (system, report) => {
    const { count, coverage, disables, detection } = system.memories;
    refuseStandby(system.memories, "memories", "each have their own bus", report);
    checkOneEach(system.buses, count, "buses", report);
    const written = ({ coverage, disables, detection }: Behaviour): string =>
      JSON.stringify([coverage, disables, detection]);
    if (![PERFECT, system.memories].map(written).includes(written(system.buses))) {
      report(
        "a bus and its memory are one column, with the memories' coverage and uncovered; give those there",
        "buses",
      );
    }
    const buses = { ...system.buses, count, coverage, disables, detection };
    if (loopsForever(buses)) throw new Refusal(ENDLESS_REPAIR, "buses", "repair");
    return withinLimit({ ...system, buses, groups: 1 });
  });
}

export function checkOneEach(parts: { readonly count?: number }, memories: number, key: string, report: Report): void {
  if ((parts.count ?? memories) !== memories)
    report(`there is one for each of the ${memories} memories, not ${parts.count}`, key, "count");
}

function withinLimit(system: Buses): Buses {
  checkUnitLimit([system.processors, system.memories, system.buses]);
  return system;
}
