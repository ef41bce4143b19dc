import { UNITS, type Unit } from "../formula/units.js";

/** `failed` and `censored` say what a yes means; `state` does not. */
export type Role = "time" | "failed" | "censored" | "state" | "count" | "other";

export interface Column {
  readonly name: string;
  readonly role: Role;
  /** For times: the unit that the name gives, or the word that is no unit of time. */
  readonly unit?: Unit | string;
}

const SUSPENDED = "(right )?(censored|censor|censoring|cens|suspended|suspension|survived)";
const NAMES: [Role, RegExp][] = [
  ["failed", /^(is |has )?(failed|failure|fail|event|delta|observed)( flag| indicator| observed)?$/],
  ["censored", new RegExp(`^(is )?${SUSPENDED}( flag| indicator)?$`)],
  [
    "state",
    /^((failure |unit )?(state|status)( f or s| f s)?|f s|f or s|type|category|outcome|result|condition|censoring (type|code))$/,
  ],
  ["count", /^(count|counts|quantity|qty|n|freq|frequency|weight|units|number in state|(number|no) of (units|items))$/],
  [
    "time",
    /^(((operating|running|run|service|failure|fail|end|state end|survival|event|life|elapsed) )?(times?|duration)( to (failure|fail|event|f or s|failure or suspension))?|t|ttf|age|life|lifetimes?|runtime|uptime)$/,
  ],
];
const USAGE = /^(cycles|miles|mileage|km|kilometres|kilometers|distance|demands|starts|revolutions)$/;

/** A unit of time in any letter case. Of single letters only those that can mean nothing else. */
export function timeUnit(word: string): Unit | undefined {
  const unit = UNITS.get(word.toLowerCase().replace(/^(hr|min|sec|yr|wk)s$/, "$1"));
  return unit?.dimension === 1 ? unit : undefined;
}

/** What a header cell means, such as "Time to failure (days)" or "is_censored". */
export function columnOf(name: string): Column {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase();
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\d]+/gu) ?? [];
  const roleOf = (words: readonly string[]): Role | undefined =>
    NAMES.find(([, pattern]) => pattern.test(words.join(" ")))?.[0];
  const words = wordsOf(spaced);
  const plain = roleOf(words);
  if (plain) return { name, role: plain };

  const unitWord = words.find((word) => (timeUnit(word) && (word !== "s" || words.length > 1)) || USAGE.test(word));
  const rest = words.filter((word) => word !== unitWord && word !== "in");
  if (unitWord && (roleOf(rest) === "time" || /^(|operating|running|run|service|to failure)$/.test(rest.join(" ")))) {
    return { name, role: "time", unit: timeUnit(unitWord) ?? unitWord };
  }
  // A remark in brackets may give an unknown unit or turn the meaning of 1 and 0 round, so it is never just dropped.
  const [, stem = "", remark = ""] = /^(.*?)[([](.*)[)\]]$/.exec(spaced) ?? [];
  const role = roleOf(wordsOf(stem));
  if (role === "time") return { name, role, unit: remark };
  if (role && /1\s*=\s*fail/.test(remark)) return { name, role: "failed" };
  if (role && /1\s*=\s*(cens|susp)/.test(remark)) return { name, role: "censored" };
  return { name, role: role && !remark.includes("=") ? role : "other" };
}

const FAILED = /^(f|fail|failed|failure|event|dead|broken|exact)$/;
const CENSORED = new RegExp(`^(s|c|rc|susp|right|running|working|alive|${SUSPENDED})$`);
const YES = /^(1([.,]0+)?|y|yes|true|t|wahr|vrai|ja)$/;
const NO = /^(0([.,]0+)?|n|no|false|falsch|faux|nein)$/;

/** What a cell of a status column says, in words of its own or as a plain yes or no. */
export function flagOf(cell: string): "failed" | "censored" | "yes" | "no" | undefined {
  const word = cell.toLowerCase().replace(/[-_]/g, " ").trim();
  if (cell.startsWith("-")) return undefined;
  if (FAILED.test(word)) return "failed";
  if (CENSORED.test(word)) return "censored";
  return YES.test(word) ? "yes" : NO.test(word) ? "no" : undefined;
}
