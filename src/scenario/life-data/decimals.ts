import { quote } from "../problems.js";

/** A number that is written with this decimal mark, and perhaps with its thousands set apart. */
function read(text: string, mark: "." | ","): number {
  const [decimal, other] = mark === "." ? ["\\.", ","] : [",", "\\."];
  const grouped = `[1-9]\\d{0,2}(?:[${other} '’]\\d{3})+`;
  const pattern = new RegExp(`^[+-]?(?:(?:${grouped}|\\d+)(?:${decimal}\\d*)?|${decimal}\\d+)(?:e[+-]?\\d+)?$`, "i");
  return pattern.test(text) ? Number(text.replace(new RegExp(`[${other} '’]`, "g"), "").replace(",", ".")) : Number.NaN;
}

/**
 * Reads a file's numbers under one decimal mark. Only those like 1,234 leave a doubt, and only if no other number
 * settles it and the mark is not the one that goes with the delimiter.
 */
export function numbersOf(
  texts: readonly string[],
  delimiter: string,
  refuse: (index: number, message: string) => never,
): number[] {
  const isPlain = (text: string): boolean => /^\d+$/.test(text);
  const [points, commas] = ([".", ","] as const).map((mark) =>
    texts.map((text) => (isPlain(text) ? Number(text) : read(text, mark))),
  );
  const neither = texts.findIndex((_, index) => Number.isNaN(points[index]) && Number.isNaN(commas[index]));
  if (neither >= 0)
    refuse(neither, texts[neither] === "" ? "a number is missing" : `${quote(texts[neither])} is not a number`);
  const [noPoint, noComma] = [points, commas].map((values) => values.findIndex(Number.isNaN));
  if (noPoint >= 0 && noComma >= 0) {
    refuse(
      Math.max(noPoint, noComma),
      `${quote(texts[noPoint])} has a decimal comma and ${quote(texts[noComma])} a decimal point; use one kind`,
    );
  }
  if (noPoint >= 0 || noComma >= 0) return noPoint >= 0 ? commas : points;

  const unusual = delimiter === ";" ? "." : ",";
  const doubtful = texts.findIndex((text) => text.includes(unusual));
  if (doubtful >= 0) {
    const readings = `${points[doubtful]} or ${commas[doubtful]}`;
    refuse(
      doubtful,
      `${quote(texts[doubtful])} could be ${readings}; write no mark between thousands, or a fourth decimal`,
    );
  }
  return delimiter === ";" ? commas : points;
}
