import { expect, it } from "vitest";
import { withAnolisFlags } from "../../packages/cli/src/commands/run.js";
import { createProgram } from "../../packages/cli/src/program.js";
import { blocksIn } from "./pages.js";

const program = createProgram();

/** A comment, an operator or a line end, or a word with any quotes in it. */
const TOKEN = /#.*|[;&|()\n]|(?:"[^"]*"|'[^']*'|[^\s;&|()])+/g;

/** What may stand before a program's name. */
const PREFIX = /^(\w+=.*|sudo|npx|node|-.*)$/s;

/** The arguments of each use of `bowler` in a shell script. */
function invocationsIn(script: string) {
  const commands: string[][] = [[]];
  for (const token of script.replaceAll("\\\n", " ").match(TOKEN) ?? []) {
    if (/^[#;&|()\n]/.test(token)) commands.push([]);
    else commands.at(-1)!.push(token);
  }
  return commands.flatMap((words) => {
    const start = words.findIndex((word) => !PREFIX.test(word));
    return /(^|\/)bowler(-sdk|\.js)?$/.test(words[start] ?? "") ? [words.slice(start + 1)] : [];
  });
}

/** The first word that the program does not know, as a subcommand or as a flag. */
function unknownIn(args: readonly string[]) {
  const words = [...withAnolisFlags(args)];
  let command = program;
  for (let word = words.shift(); word !== undefined && word !== "--"; word = words.shift()) {
    if (word === "--help") continue;
    if (/^--?[a-z]/.test(word)) {
      const [flag] = word.split("=");
      const option = command.options.find(({ long, short }) => flag === long || flag === short);
      if (!option) return word;
      if (option.required && flag === word) words.shift();
    } else if (command.commands.length > 0) {
      const subcommand = command.commands.find((one) => one.name() === word);
      if (!subcommand) return word;
      command = subcommand;
    }
  }
  return undefined;
}

it.each([
  ["bowler log export run.mcap --from -12h -o out.csv # bowler gone", [undefined]],
  ["bowler bridge --nats=URL -- ./pump --its-own-flag", [undefined]],
  ["cd bowler && bowler mode auto | bowler wacth", [undefined, "wacth"]],
  ["HOME=. npx bowler robot shwo arm.yaml", ["shwo"]],
  ["bowler state \\\n  --wait", ["--wait"]],
])("finds what is unknown in %j", (script, unknown) => {
  expect(invocationsIn(script).map(unknownIn)).toEqual(unknown);
});

it("every command and flag in the docs' shell examples exists", () => {
  const uses = blocksIn("sh").flatMap(({ code, place }) =>
    invocationsIn(code).map((args) => ({ place, unknown: unknownIn(args) })),
  );
  expect(uses.length).toBeGreaterThan(50);
  expect(uses.filter(({ unknown }) => unknown !== undefined)).toEqual([]);
});
