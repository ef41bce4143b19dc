import * as jsepModule from "jsep";
import { count, LIMITS } from "../limits.js";
import { quote, Refusal, unknown } from "../problems.js";
import { UNITS, type Unit } from "./units.js";

/** The nodes that a formula may hold. jsep knows others, which evaluation refuses. */
export type Syntax =
  | { readonly type: "Literal"; readonly value: unknown }
  | { readonly type: "Identifier"; readonly name: string }
  | { readonly type: "BinaryExpression"; readonly operator: string; readonly left: Syntax; readonly right: Syntax }
  | { readonly type: "CallExpression"; readonly callee: Syntax; readonly arguments: readonly Syntax[] }
  | { readonly type: "Negation"; readonly argument: Syntax }
  | { readonly type: "WithUnit"; readonly argument: Syntax; readonly unit: Unit };

/** jsep's parser class, which its typings leave out. */
declare class Jsep {
  expr: string;
  index: number;
  constructor(text: string);
  gobbleSpaces(): void;
  gobbleExpression(): Syntax | false;
  gobbleToken(): Syntax | false;
  gobbleGroup(): Syntax;
  gobbleNumericLiteral(): Syntax;
  throwError(message: string): never;
}

const STRAY_COMMA = "a comma cannot stand here; write decimals with a point";
const NUMBER = /(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy;
const WORD = /%|[\p{L}_][\p{L}\d_]*(?![\p{L}\d_]|\s*\()/uy;
const SIGN = /[+-]/y;
const POWER = /\^|\*\*/y;

/**
 * Adds units and the precedence of mathematics, in which -x^2 is -(x^2). A subclass leaves jsep's tables,
 * which every user of jsep in the process shares, as they are.
 */
class Parser extends (jsepModule as unknown as { Jsep: typeof Jsep }).Jsep {
  private depth = 0;

  /** jsep would take two expressions side by side, as in max(2 x), for two arguments. */
  override gobbleExpression(): Syntax {
    const node = super.gobbleExpression() || this.throwError("a value is missing");
    const next = this.expr[this.index];
    if (next !== undefined && next !== "," && next !== ")")
      this.throwError(`an operator is missing before ${quote(next)}`);
    return node;
  }

  override gobbleGroup(): Syntax {
    this.index++;
    const node = this.gobbleExpression();
    if (this.expr[this.index] !== ")")
      this.throwError(this.expr[this.index] === "," ? STRAY_COMMA : "a bracket is not closed");
    this.index++;
    return node;
  }

  override gobbleNumericLiteral(): Syntax {
    return { type: "Literal", value: Number(this.take(NUMBER) ?? this.throwError("a digit is missing")) };
  }

  override gobbleToken(): Syntax | false {
    if (++this.depth > LIMITS.formulaNesting)
      this.throwError(`nested deeper than the limit of ${LIMITS.formulaNesting}`);
    const sign = this.take(SIGN);
    const node = sign ? this.operand() : this.power();
    this.depth--;
    return sign === "-" && node ? { type: "Negation", argument: node } : node;
  }

  private power(): Syntax | false {
    let left = super.gobbleToken();
    if (!left) return false;
    const word = this.take(WORD);
    if (word) {
      const unit = UNITS.get(word) ?? this.throwError(`* is missing, or ${unknown("unit", word, UNITS.keys())}`);
      left = { type: "WithUnit", argument: left, unit };
    }
    return this.take(POWER) ? { type: "BinaryExpression", operator: "^", left, right: this.operand() } : left;
  }

  private operand(): Syntax {
    return this.gobbleToken() || this.throwError("a value is missing");
  }

  private take(pattern: RegExp): string | undefined {
    this.gobbleSpaces();
    pattern.lastIndex = this.index;
    const match = pattern.exec(this.expr)?.[0];
    this.index += match?.length ?? 0;
    return match;
  }
}

export function parseFormula(text: string): Syntax {
  if (text.length > LIMITS.formulaLength) {
    throw new Refusal(`the formula is longer than the limit of ${count(LIMITS.formulaLength)} characters`);
  }
  // Text pasted from a document brings its own spaces and signs.
  const parser = new Parser(
    text
      .replace(/\s/g, " ")
      .replace(/\u2212/g, "-")
      .replace(/[×·]/g, "*"),
  );
  try {
    const syntax = parser.gobbleExpression();
    if (text[parser.index] === ",") parser.throwError(STRAY_COMMA);
    if (parser.index < text.length) parser.throwError("a bracket is closed that was not opened");
    return syntax;
  } catch (error) {
    const { description, index, message } = error as Error & { description?: string; index?: number };
    throw new Refusal(
      `cannot read ${quote(text)} at character ${Math.min((index ?? 0) + 1, text.length)}: ${description ?? message}`,
    );
  }
}
