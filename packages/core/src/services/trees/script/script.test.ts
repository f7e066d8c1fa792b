import fc from "fast-check";
import { expect, it } from "vitest";
import { Blackboard } from "../blackboard.js";
import { runScript } from "./evaluate.js";
import { parseScript } from "./parse.js";

function run(code: string) {
  const blackboard = new Blackboard();
  blackboard.setLiteral("given", "4");
  runScript(parseScript(code), blackboard);
  return blackboard.values().x;
}

it.each([
  ["x := 1 + 2 * 3 - -1", 8],
  ["x := 7 / 2", 3.5],
  ["x := 0x10", 16n],
  ["x := true;", 1n],
  ["x := 1; x += 2; x *= 2", 6n],
  ["x := 0.0; x = 1e-1", 0.1],
  ["x := 1; x = '12'", 12n],
  [`x := 'a'; x += "b"`, "ab"],
  ["x := 'n' .. 1 + 1", "n2.000000"],
  ["x := 1..'a'", "1a"],
  ["x := 1 < 2 < 2", 0],
  ["x := 0.1 + 0.2 == 0.3", 1],
  ["x := 9007199254740993 == 9007199254740992", 0],
  ["x := 'true' == 1 && 'a' < 'b' && '2.5' > 2", 1],
  ["x := 1 || 0 && 0", 0],
  ["x := 0; 0 && (x = 5)", 5n],
  ["x := 0; 1 ? 2 : (x = 5)", 0n],
  ["x := 6 & 3 | 8 ^ 1", 11],
  ["x := ~0 + !0", 0],
  ["@x := 2", 2n],
  ["x := given * 2", 8],
  ["x := 0; x = round(7 / 2)", 4n],
  ["x := round(-2.5)", -3],
  ["x := round(-0.2)", 0],
  ["x := round(1.005, 2)", 1.01],
  ["x := round(1250, -2)", 1300],
  ["x := floor(-1.5) + ceil(1.2) * abs(-3)", 4],
  ["x := min(given, 9, 5) + max(1, 2)", 6],
  ["x := pow(2, 3) + sqrt(9) + log10(100) + ln(exp(1))", 14],
  ["round := 2; x := round(round + 0.4)", 2],
  ["x := given .. 's'", "4s"],
])("%s", (code, value) => expect(run(code)).toBe(value));

it.each([
  ["x = 1", 'create it with ":="'],
  ["x := y", '"y" has no value'],
  ["x := 0; x += 0.5", "cannot hold 0.5"],
  ["x := 'a'; x = 1", "cannot hold a number"],
  ["'a' + 1", "needs numbers"],
  ["'a' == 1", "expected a number"],
  ["1.5 & 1", "whole numbers"],
  [" ; ", "empty"],
  ["x := rund(1)", 'no function "rund"; did you mean "round"'],
  ["x := pow(1)", "takes 2 argument"],
  ["x := round(1, 0.5)", "whole number of decimals"],
  ["x := round('a')", "needs numbers"],
  ["1 2", 'expected ";"'],
  ["1 := 2", "expected a name"],
  ["process.exit(1)", "cannot read"],
  ["(".repeat(100_000), "nested too deeply"],
  [`${"-".repeat(100_000)}1`, "too long"],
])("refuses script %#", (code, message) => expect(() => run(code)).toThrow(message));

it("parses any text, or says why not", () => {
  const token = fc.constantFrom(..."x 1 .5 'a' ( ) ? : ; := + - ! .. && < é \"".split(" "));
  fc.assert(
    fc.property(fc.array(token), (tokens) => {
      try {
        expect(parseScript(tokens.join("")).statements).not.toHaveLength(0);
      } catch (error) {
        expect(error).toBeInstanceOf(SyntaxError);
      }
    }),
  );
});
