import { createHash } from "node:crypto";
import type { Chunk, Outcome } from "../sim/experiments/experiment.js";

export function hashOf(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("base64url").slice(0, 22);
}

const SPECIAL = /\{"#":"(-?Infinity|NaN|-0)"\}/;

/** JSON that keeps every number: those that JSON lacks are written as { "#": "Infinity" }. */
export function encode(value: unknown): string {
  return JSON.stringify(value, (_, each) => {
    if (typeof each !== "number") return each;
    if (Object.is(each, -0)) return { "#": "-0" };
    return Number.isFinite(each) ? each : { "#": String(each) };
  });
}

export function decode(text: string): unknown {
  if (!SPECIAL.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, each) => (typeof each?.["#"] === "string" ? Number(each["#"]) : each));
}

/** Whether data from a file or a server has the form of this chunk's outcome. */
export function isOutcomeOf(chunk: Chunk, data: unknown): data is Outcome {
  const isNumeric = (value: unknown): boolean =>
    typeof value === "number" || (typeof value === "object" && value !== null && Object.values(value).every(isNumeric));
  const { kind, ...rest } = Object(data);
  if (!isNumeric(rest)) return false;
  if (kind === "stuck")
    return rest.quantities?.length > 0 && rest.quantities.every((index: number) => chunk.active.includes(index));
  return kind === "done" && rest.observed?.length === chunk.active.length;
}
