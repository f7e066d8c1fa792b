import { didYouMean } from "../../base/files/nearest.js";
import { Blackboard } from "../trees/blackboard.js";
import { runScript } from "../trees/script/evaluate.js";
import { namesIn } from "../trees/script/names.js";
import { parseScript, type Script } from "../trees/script/parse.js";
import type { TreeValue } from "../trees/values.js";

/** No script can spell this, so no input has it. */
const RESULT = "the result";

/** Takes the inputs' values in the order of their names. It throws if it cannot give a number. */
export type Formula = (values: readonly TreeValue[]) => number;

/** Throws if `code` is not one expression that uses exactly `names`. */
export function compileExpression(code: string, names: readonly string[]): Formula {
  const parsed = parseScript(code);
  const uses = namesIn(parsed);
  const [value, ...more] = parsed.statements;
  if (!value || more.length > 0 || value.kind === "assignment" || uses.some((use) => use.isWrite))
    throw new SyntaxError("expected one expression, with no assignment");
  for (const { key } of uses) {
    if (names.includes(key)) continue;
    const hint = didYouMean(key, names) || `; expected ${names.join(" or ")}`;
    throw new SyntaxError(`there is no input "${key}"${hint}`);
  }
  const unused = names.find((name) => !uses.some(({ key }) => key === name));
  if (unused !== undefined) throw new SyntaxError(`it does not use the input "${unused}"`);

  const blackboard = new Blackboard();
  const inputs = names.map((name) => blackboard.entry(name));
  const result = blackboard.entry(RESULT);
  result.type = "double";
  const script: Script = {
    ...parsed,
    statements: [{ kind: "assignment", operator: "=", name: RESULT, value }],
  };
  return (values) => {
    inputs.forEach((entry, index) => (entry.value = values[index]));
    runScript(script, blackboard);
    return Number(result.value);
  };
}
