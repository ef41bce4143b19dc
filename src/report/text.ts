import { eastAsianWidth } from "get-east-asian-width";

export function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Shows control characters and direction overrides as escapes, so that users' text cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escaped);
}

/** The columns that printable text takes on a terminal. Marks take none, and most CJK characters and emoji take two. */
export function columnsOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const shown = [...text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, "")];
  return shown.reduce((sum, character) => sum + eastAsianWidth(character.codePointAt(0) as number), 0);
}

/** Lines of aligned cells. The last cell of a row runs on and widens no column. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.slice(0, -1).entries())
      widths[column] = Math.max(widths[column] ?? 0, columnsOf(cell));
  }
  const padded = (cell: string, column: number): string =>
    cell + " ".repeat(Math.max(0, (widths[column] ?? 0) - columnsOf(cell)));
  return cells.map((row) => `  ${row.map(padded).join("  ")}`.trimEnd());
}
