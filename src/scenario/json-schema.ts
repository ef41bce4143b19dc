import * as z from "zod";
import { OUTLINE } from "./scenario.js";
import { ARCHITECTURE_SCHEMAS } from "./schema/architectures/catalogue.js";
import { MAY_BE_EMPTY } from "./schema/check.js";
import { graphSchema } from "./schema/graph.js";
import { markovSchema } from "./schema/markov.js";
import { measuresSchema } from "./schema/measures.js";
import { Context } from "./schema/names.js";
import { formula } from "./schema/numbers.js";
import { axisSchema } from "./sweep.js";

/** The keys and kinds of value that the validator takes, for editors. What formulas and names mean is beyond it. */
export function scenarioJsonSchema(): object {
  const context = new Context();
  const architectures = Object.values(ARCHITECTURE_SCHEMAS).map((schemaOf) => schemaOf(context));
  const scenario = OUTLINE.extend({
    parameters: z.record(z.string(), formula).nullish(),
    sweep: z.record(z.string(), axisSchema(context.scope)).nullish(),
    model: z.union([graphSchema(context), markovSchema(context), ...architectures]),
    measures: measuresSchema(context),
  });
  const schema = z.toJSONSchema(scenario, {
    io: "input",
    target: "draft-7",
    reused: "ref",
    override({ zodSchema, jsonSchema }) {
      if (!MAY_BE_EMPTY.has(zodSchema)) return;
      const filled = { ...jsonSchema };
      for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
      jsonSchema.anyOf = [filled, { type: "null" }];
    },
  });
  return { title: "faultline scenario", ...schema };
}
