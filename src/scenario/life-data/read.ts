import type { Life } from "../../stats/fit/life.js";
import { readText } from "../files.js";
import { LIMITS } from "../limits.js";
import { quote, ScenarioError } from "../problems.js";
import { flagOf, timeUnit } from "./columns.js";
import { numbersOf } from "./decimals.js";
import { refuseAt, type Table, tableOf } from "./table.js";

export interface LifeData {
  /** One for each row, with its time in hours. */
  readonly lives: readonly Life[];
  readonly warnings: readonly string[];
}

/** Reads times to failure and of survival from CSV. Every row is either used or refused. */
export function readLifeData(file: string): LifeData {
  const { text, warning } = readText(file);
  const table = tableOf(text, file);
  const { columns, rows, delimiter } = table;
  if (rows.length === 0) throw new ScenarioError([{ file, message: "holds no times" }]);
  const long = rows.find(({ cells }) => cells.length > columns.length);
  if (long) {
    const advice = delimiter === "," ? "; with decimal commas, separate the columns by semicolons" : "";
    refuseAt(
      file,
      long.line,
      columns.length,
      `this row has ${long.cells.length} cells, but the header ${columns.length}${advice}`,
    );
  }
  const warnings = [...(warning ? [warning] : []), ...table.notes];
  const note = (message: string): number => warnings.push(`${file}: ${message}`);
  const [times, counts] = amountsOf(table, file, note);
  const failed = failuresOf(table, file, note);
  const lives = rows.map((_, row) => ({ time: times[row], failed: failed[row], count: counts[row] }));
  if (lives.every(({ time, count }) => time * count === 0))
    throw new ScenarioError([{ file, message: "its total time on test is 0" }]);
  return { lives, warnings };
}

function placeOf({ columns, headerLine }: Table, role: "time" | "count", file: string): number {
  const [first, second] = [...columns.keys()].filter((place) => columns[place].role === role);
  if (second === undefined) return first ?? -1;
  const names = `${quote(columns[first].name)} and ${quote(columns[second].name)}`;
  return refuseAt(file, headerLine, second, `both ${names} could be the ${role}; rename one`);
}

function amountsOf(table: Table, file: string, note: (message: string) => void): [times: number[], counts: number[]] {
  const { columns, rows, delimiter } = table;
  const [timePlace, countPlace] = [placeOf(table, "time", file), placeOf(table, "count", file)];
  const { name, unit } = columns[timePlace];
  if (typeof unit === "string") note(`${quote(name)} is not in a unit of time; each of its units stands for an hour`);
  else if (unit && unit.numerator !== unit.denominator) note(`the times of ${quote(name)} are converted to hours`);

  const split = rows.map(({ cells }) => {
    const [whole, digits, word] = /^(.*\d)\s*(\p{L}+)$/u.exec(cells[timePlace] ?? "") ?? [];
    const own = whole === undefined ? undefined : timeUnit(word);
    return own ? { digits, unit: own } : { digits: cells[timePlace] ?? "", unit };
  });
  const texts = [
    ...split.map(({ digits }) => digits),
    ...(countPlace < 0 ? [] : rows.map(({ cells }) => cells[countPlace] ?? "")),
  ];
  const refuse = (index: number, message: string): never => {
    const place = index < rows.length ? timePlace : countPlace;
    return refuseAt(file, rows[index % rows.length].line, place, `${columns[place].name}: ${message}`);
  };
  const numbers = numbersOf(texts, delimiter, refuse);
  const times = split.map(({ unit }, row) =>
    typeof unit === "object" ? (numbers[row] * unit.numerator) / unit.denominator : numbers[row],
  );
  const counts = rows.map((_, row) => numbers[rows.length + row] ?? 1);
  for (const [row, time] of times.entries()) {
    if (time < 0) refuse(row, `a time must not be negative, but it is ${time}`);
    if (time > LIMITS.largest || (time > 0 && time < LIMITS.smallest))
      refuse(row, `${time} is outside the limits of size`);
    if (!Number.isSafeInteger(counts[row]) || counts[row] < 0)
      refuse(rows.length + row, `must be a whole number from 0 up, but it is ${counts[row]}`);
  }
  return [times, counts];
}

function failuresOf({ columns, rows, headerLine }: Table, file: string, note: (message: string) => void): boolean[] {
  const places = [...columns.keys()];
  const isFlags = (place: number): boolean => rows.every(({ cells }) => flagOf(cells[place] ?? ""));
  const named = places.filter((place) => ["failed", "censored", "state"].includes(columns[place].role));
  // Beside a column that does say it, one called "type" or "result" may be about something else.
  const statuses = named.some(isFlags)
    ? named.filter((place) => columns[place].role !== "state" || isFlags(place))
    : named;
  for (const place of places.filter(
    (each) => !statuses.includes(each) && !["time", "count"].includes(columns[each].role),
  )) {
    const name = quote(columns[place].name);
    const values = new Set(rows.map(({ cells }) => cells[place] ?? ""));
    if (statuses.length === 0 && (isFlags(place) || (values.size === 2 && rows.length > 2))) {
      refuseAt(
        file,
        headerLine,
        place,
        `${name} may tell failures from survivals; call it failed or censored, or remove it`,
      );
    }
    if (values.size > 1 || !values.has("")) note(`the column ${name} is not used`);
  }

  const readings = statuses.map((place) => {
    const { name, role } = columns[place];
    const flags = rows.map(({ line, cells }) => {
      const cell = cells[place] ?? "";
      return (
        flagOf(cell) ??
        refuseAt(
          file,
          line,
          place,
          `${name}: expected F or S, yes or no, or 1 or 0, found ${cell ? quote(cell) : "nothing"}`,
        )
      );
    });
    // Beside T for true, F is false and not a failure.
    const hasTrue = rows.some(({ cells }) => /^t$/i.test(cells[place]));
    const isNo = (row: number): boolean => flags[row] === "no" || (hasTrue && /^f$/i.test(rows[row].cells[place]));
    if (role === "state" && flags.some((flag) => flag === "yes" || flag === "no")) {
      note(`in ${quote(name)}, 1 or yes is taken as a failure; call the column censored if it means the opposite`);
    }
    return flags.map((flag, row) =>
      flag === "yes" || isNo(row) ? (flag === "yes") !== (role === "censored") : flag === "failed",
    );
  });
  return rows.map(({ line }, row) => {
    const other = readings.findIndex((reading) => reading[row] !== readings[0][row]);
    if (other < 0) return readings[0]?.[row] ?? true;
    return refuseAt(
      file,
      line,
      statuses[other],
      `${quote(columns[statuses[0]].name)} and ${quote(columns[statuses[other]].name)} contradict each other`,
    );
  });
}
