import * as z from "zod";
import type { Markov } from "../../models/model.js";
import { Refusal } from "../problems.js";
import { converted, mapping, name, orEmpty } from "./check.js";
import { type Context, indexOf } from "./names.js";

export function markovSchema(context: Context): z.ZodType<Markov> {
  const stateName = converted(name, (word) => indexOf("state", word, context.names.states));
  const state = orEmpty(mapping({ up: z.boolean().optional(), reward: context.plain.optional() }));
  const transition = converted(mapping({ from: stateName, to: stateName, rate: context.rate }), (written) => {
    if (written.from === written.to) throw new Refusal("a transition must lead to another state", "to");
    return written;
  });
  const keys = { states: z.record(z.string(), state), start: stateName, transitions: z.array(transition).optional() };
  return converted(mapping(keys), ({ states, start, transitions = [] }) => ({
    kind: "markov",
    states: Object.entries(states).map(([name, { up = true, reward = up ? 1 : 0 }]) => ({ name, up, reward })),
    start,
    transitions: transitions.filter(({ rate }) => rate > 0),
  }));
}
