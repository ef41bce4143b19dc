import { type CsvError, parse } from "csv-parse/sync";
import { quote, ScenarioError } from "../problems.js";
import { type Column, columnOf } from "./columns.js";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  readonly delimiter: string;
  /** One for each cell of a row. */
  readonly columns: readonly Column[];
  /** Where the columns are named, or 1. */
  readonly headerLine: number;
  readonly rows: readonly Row[];
  /** What had to be assumed. */
  readonly notes: readonly string[];
}

export function refuseAt(file: string, line: number, place: number, message: string): never {
  throw new ScenarioError([{ file, line, column: place + 1, message }]);
}

const DELIMITERS = [",", ";", "\t", "|"];
const NUMERIC = /^[-+]?[.,]?\d/;
const HEADER_ADVICE = "add a header such as time,failed,count";

function rowsOf(text: string, delimiter: string): Row[] | CsvError {
  try {
    const rows: Row[] = [];
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      on_record(record: string[], { lines }) {
        const cells = record.map((cell) =>
          cell
            .normalize("NFKC")
            .trim()
            .replace(/^=?"(.*)"$|^'(?=\d)/s, "$1")
            .trim(),
        );
        while (cells.at(-1) === "") cells.pop();
        if (cells.length > 0) rows.push({ line: lines, cells });
        return null;
      },
    });
    return rows;
  } catch (error) {
    return error as CsvError;
  }
}

/** How well a row would do as the header: 0 if it names no time. */
function meritOf({ cells }: Row): number {
  const roles = new Set(cells.map((cell) => columnOf(cell).role));
  return roles.has("time") ? roles.size - Number(roles.has("other")) / 2 : 0;
}

/** Finds the delimiter and the header: the row above the data that names the most columns. */
export function tableOf(source: string, file: string): Table {
  // A spreadsheet may name its delimiter in a line of its own.
  const [hint = "", named] = /^"?sep=(.)"?(?=[\r\n])/i.exec(source) ?? [];
  const text = source
    .slice(hint.length)
    .replace(/\r\n?/g, "\n")
    .replace(/\p{Cc}+$/u, "");
  const readings = (named ? [named] : DELIMITERS).map((delimiter) => ({ delimiter, rows: rowsOf(text, delimiter) }));
  const readable = readings.flatMap(({ delimiter, rows }) => (Array.isArray(rows) ? [{ delimiter, rows }] : []));
  if (readable.length === 0)
    refuseAt(file, Number((readings[0].rows as CsvError).lines) || 1, 0, "a quotation mark is not closed");

  let best: { delimiter: string; rows: Row[]; header: number; merit: number } | undefined;
  for (const { delimiter, rows } of readable) {
    for (const [header, row] of rows.slice(0, 50).entries()) {
      const merit =
        meritOf(row) && meritOf(row) + Math.min(row.cells.length, rows[header + 1]?.cells.length ?? 0, 2) / 100;
      if (merit > 0 && merit >= (best?.merit ?? 0)) best = { delimiter, rows, header, merit };
    }
  }
  if (!best || best.rows[best.header].cells.length === 1) {
    // One column has no delimiter, and a comma in it belongs to a number.
    const single = readable.find(({ delimiter }) => delimiter === ";") ?? readable[0];
    return bareColumn(single.rows, file, best !== undefined);
  }
  const { delimiter, rows, header } = best;
  const columns = rows[header].cells.map(columnOf);
  const notes = titleNotes(
    rows.slice(0, header),
    file,
    columns.findIndex(({ role }) => role === "time"),
  );
  return { delimiter, columns, headerLine: rows[header].line, rows: rows.slice(header + 1), notes };
}

function titleNotes(titles: readonly Row[], file: string, timePlace: number): string[] {
  for (const { line, cells } of titles) {
    if (/^[\d.,]+$/.test(cells[timePlace] ?? "") && cells.every((cell) => !/\p{L}{3}/u.test(cell))) {
      refuseAt(file, line, 0, "this looks like data, but stands above the header");
    }
  }
  return titles.map(({ line, cells }) => `${file}:${line}: ${quote(cells.join(" "))} is taken as a title`);
}

function bareColumn(written: readonly Row[], file: string, isNamed: boolean): Table {
  const rows = written.flatMap(({ line, cells }) => {
    const text = cells.join(";").replace(/^[,\s|]+$|[,\s|]+$/, "");
    return text ? [{ line, cells: [text] }] : [];
  });
  const header = isNamed
    ? rows.findLastIndex(({ cells }) => !NUMERIC.test(cells[0]) && columnOf(cells[0]).role === "time")
    : -1;
  const first =
    header >= 0 ? header + 1 : rows.findIndex(({ cells }) => NUMERIC.test(cells[0]) && !/\s\p{L}+\s/u.test(cells[0]));
  const data = first < 0 ? [] : rows.slice(first);
  if (data.length === 0) throw new ScenarioError([{ file, message: "holds no times" }]);

  const wide = data.find(
    ({ cells }) => /[;\t|]|,\s*\p{L}|,.*,/u.test(cells[0]) && !/^\d+(,\d{3})+(\.\d+)?$/.test(cells[0]),
  );
  const above = rows[first - 1];
  const hasColumns =
    above && header < 0 && /[,;\t|]/.test(above.cells[0]) && data.every(({ cells }) => /[,;\t|]/.test(cells[0]));
  if (hasColumns)
    refuseAt(
      file,
      above.line,
      0,
      `no column of ${quote(above.cells[0])} is known to hold times; call it time or hours`,
    );
  if (wide)
    refuseAt(file, wide.line, 0, `this row has several columns, but no header says what they are; ${HEADER_ADVICE}`);
  // 100,1 could be a time and a flag, unless some row shows that its comma is part of a number.
  if (
    data.every(({ cells }) => /^[\d.]+,\s*(0|[1-9]\d*)$/.test(cells[0])) &&
    (header < 0 || data.every(({ cells }) => /,\s*[01]$/.test(cells[0])))
  ) {
    refuseAt(
      file,
      data[0].line,
      0,
      `${quote(data[0].cells[0])} could be one number or two columns; ${HEADER_ADVICE}, or write decimals with a point`,
    );
  }
  const column: Column = header >= 0 ? columnOf(rows[header].cells[0]) : { name: "time", role: "time" };
  const notes = titleNotes(rows.slice(0, header >= 0 ? header : first), file, 0);
  return { delimiter: "", columns: [column], headerLine: above?.line ?? 1, rows: data, notes };
}
