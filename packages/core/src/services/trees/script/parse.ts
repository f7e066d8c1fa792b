import { didYouMean } from "../../../base/files/nearest.js";
import { FUNCTIONS } from "./functions.js";

export type Expression =
  | { readonly kind: "literal"; readonly value: bigint | number | string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: "prefix"; readonly operator: string; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "comparison";
      readonly first: Expression;
      readonly rest: readonly (readonly [operator: string, operand: Expression])[];
    }
  | {
      readonly kind: "choice";
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | {
      readonly kind: "assignment";
      readonly operator: string;
      readonly name: string;
      readonly value: Expression;
    };

export interface Script {
  readonly statements: readonly Expression[];
  /** Whether it has an `a || b && c`, which versions of BehaviorTree.CPP read differently. */
  readonly mixesLogic: boolean;
}

const TOKEN =
  /\s*(0x[\da-f]+|\d+(?:\.(?!\.)\d*)?(?:e[+-]?\d+)?|\.\d+|'[^']*'|"[^"]*"|@?[\p{L}_][\p{L}\p{N}_]*|[:+\-*/=!<>]=|&&|\|\||\.\.|[-+*/=<>!~&|^?:;(),])/iuy;

const ASSIGNMENTS = [":=", "=", "+=", "-=", "*=", "/="];
const COMPARISONS = ["==", "!=", "<", ">", "<=", ">="];
/** From loosest to tightest, as in BehaviorTree.CPP 4.8. */
const LEVELS = [["&&", "||"], COMPARISONS, ["|", "^"], ["&"], [".."], ["+", "-"], ["*", "/"]];

/** Parsing and evaluating recurse, so the size of one statement is bounded. */
const MAX_STATEMENT_TOKENS = 1000;
const MAX_NESTING = 64;

/** Parses BehaviorTree.CPP's script language. Throws a `SyntaxError` that says what is wrong. */
export function parseScript(code: string): Script {
  return new ScriptParser(tokenize(code.trimEnd())).script();
}

function tokenize(code: string): string[] {
  const tokens: string[] = [];
  for (let offset = 0; offset < code.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const token = TOKEN.exec(code)?.[1];
    if (token === undefined) {
      throw new SyntaxError(
        `cannot read ${JSON.stringify(code.slice(offset).trim().slice(0, 20))}`,
      );
    }
    tokens.push(token);
  }
  return tokens;
}

class ScriptParser {
  readonly #tokens: readonly string[];
  #position = 0;
  #statementStart = 0;
  #nesting = 0;
  #mixesLogic = false;

  constructor(tokens: readonly string[]) {
    this.#tokens = tokens;
  }

  script(): Script {
    const statements: Expression[] = [];
    while (this.#position < this.#tokens.length) {
      if (this.#take([";"])) continue;
      this.#statementStart = this.#position;
      statements.push(this.#expression());
      if (this.#position < this.#tokens.length) this.#expect(";");
    }
    if (statements.length === 0) throw new SyntaxError("the script is empty");
    return { statements, mixesLogic: this.#mixesLogic };
  }

  #expression(): Expression {
    if (++this.#nesting > MAX_NESTING) throw new SyntaxError("the script is nested too deeply");
    let result = this.#binary(0);
    const operator = this.#take([...ASSIGNMENTS, "?"]);
    if (operator === "?") {
      const whenTrue = this.#expression();
      this.#expect(":");
      result = { kind: "choice", condition: result, whenTrue, whenFalse: this.#expression() };
    } else if (operator) {
      if (result.kind !== "name") throw new SyntaxError(`expected a name before "${operator}"`);
      result = { kind: "assignment", operator, name: result.name, value: this.#expression() };
    }
    this.#nesting--;
    return result;
  }

  #binary(level: number): Expression {
    const operators = LEVELS[level];
    if (!operators) return this.#operand();
    const first = this.#binary(level + 1);
    const rest: [string, Expression][] = [];
    for (;;) {
      const operator = this.#take(operators);
      if (!operator) break;
      if (operator === "&&" && rest.at(-1)?.[0] === "||") this.#mixesLogic = true;
      rest.push([operator, this.#binary(level + 1)]);
    }
    if (operators === COMPARISONS && rest.length > 0) return { kind: "comparison", first, rest };
    return rest.reduce<Expression>(
      (left, [operator, right]) => ({ kind: "binary", operator, left, right }),
      first,
    );
  }

  #operand(): Expression {
    if (this.#position - this.#statementStart > MAX_STATEMENT_TOKENS) {
      throw new SyntaxError("the statement is too long; split it");
    }
    const operator = this.#take(["-", "!", "~"]);
    if (operator) return { kind: "prefix", operator, operand: this.#operand() };
    if (this.#take(["("])) {
      const inner = this.#expression();
      this.#expect(")");
      return inner;
    }
    const token = this.#tokens[this.#position] ?? "";
    const value = literalOf(token);
    if (value === undefined && !/^[@\p{L}_]/u.test(token)) this.#fail("a value");
    this.#position++;
    if (value !== undefined) return { kind: "literal", value };
    return this.#take(["("]) ? this.#call(token) : { kind: "name", name: token };
  }

  #call(name: string): Expression {
    const counts = FUNCTIONS.get(name)?.counts;
    if (!counts)
      throw new SyntaxError(`there is no function "${name}"${didYouMean(name, FUNCTIONS.keys())}`);
    const args = [this.#expression()];
    while (this.#take([","])) args.push(this.#expression());
    this.#expect(")");
    const [least, most] = counts;
    if (args.length >= least && args.length <= most) return { kind: "call", name, args };
    const expected = least === most ? least : `${least} or ${most === Infinity ? "more" : most}`;
    throw new SyntaxError(`${name} takes ${expected} argument(s), found ${args.length}`);
  }

  #take(choices: readonly string[]): string | undefined {
    const token = this.#tokens[this.#position];
    if (token === undefined || !choices.includes(token)) return undefined;
    this.#position++;
    return token;
  }

  #expect(token: string): void {
    if (!this.#take([token])) this.#fail(`"${token}"`);
  }

  #fail(expected: string): never {
    const token = this.#tokens[this.#position];
    throw new SyntaxError(`expected ${expected}, found ${token ? `"${token}"` : "the end"}`);
  }
}

function literalOf(token: string): bigint | number | string | undefined {
  if (token === "true" || token === "false") return BigInt(token === "true");
  if (/^['"]/.test(token)) return token.slice(1, -1);
  if (!/^\.?\d/.test(token)) return undefined;
  if (!/^(0x.*|\d+)$/i.test(token)) return Number(token);
  if (BigInt(token) > 2n ** 63n) throw new SyntaxError(`${token} does not fit 64 bits`);
  return BigInt(token);
}
