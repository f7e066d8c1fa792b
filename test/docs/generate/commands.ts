import type { Argument, Command, Option } from "commander";
import { createProgram } from "../../../packages/cli/src/program.js";
import { code, oneOf, table } from "./markdown.js";

/** A flag, a command, a path, a key, a variable or a pattern, which help texts cannot set apart. */
const LITERAL =
  /(?<=^| )(?:-|\.\w|bowler[ -]\w|npm \w|\S*(?:[/_*=@#]|\w\.\w))\S*?(?=[,;]?(?: |$))/g;

const marked = (text: string) => text.replaceAll(LITERAL, code);
const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const nameOf = (command: Command): string =>
  command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();

const linkTo = (command: Command) =>
  `[${code(command.name())}](#${nameOf(command).replaceAll(" ", "-")})`;

/** The commands that do something, as opposed to those that only group others. */
const leavesOf = (command: Command): Command[] =>
  command.commands.length === 0 ? [command] : command.commands.flatMap(leavesOf);

function termOf(argument: Argument) {
  const name = argument.name() + (argument.variadic ? "..." : "");
  return argument.required ? `<${name}>` : `[${name}]`;
}

function rowOf(command: Command, term: string, item: Argument & Partial<Option>) {
  const [, meaning, inWords] = /^(.*?)(?: \(default: (.*)\))?$/.exec(item.description)!;
  if (!meaning) throw new Error(`${term} of ${nameOf(command)} needs a description`);
  const choices = item.argChoices ? `: ${oneOf(item.argChoices.map(code))}` : "";
  const defaults = [
    item.envVar && `the variable ${code(item.envVar)}`,
    inWords && (/^\d\w*$/.test(inWords) ? code(inWords) : marked(inWords)),
    item.defaultValue !== undefined && code(item.defaultValue),
  ];
  const fallback = defaults.filter(Boolean).join(", or else ");
  // The choices go with the first clause.
  return [code(term), capitalised(marked(meaning)).replace(/(?=;|$)/, choices), fallback];
}

function sectionOf(command: Command) {
  const options = command.options.filter(({ hidden }) => !hidden);
  const usage = [
    nameOf(command),
    ...options.filter(({ mandatory }) => mandatory).map(({ flags }) => flags.split(", ").at(-1)),
    ...(options.some(({ mandatory }) => !mandatory) ? ["[flags]"] : []),
    ...command.registeredArguments.map(termOf),
  ];
  const rows = [
    ...command.registeredArguments.map((argument) => rowOf(command, termOf(argument), argument)),
    ...options.map((option) => rowOf(command, option.flags, option)),
  ];
  return [
    `### ${code(nameOf(command))}`,
    `${capitalised(marked(command.description()))}.`,
    code(usage.join(" ")),
    rows.length > 0 ? table(["Argument or flag", "Meaning", "Default"], rows) : "",
  ].join("\n\n");
}

/** An overview of the commands, and then a section for each. */
export function commandRegions() {
  const program = createProgram();
  const overview = program.commands.map((command) => [
    command.commands.length === 0
      ? linkTo(command)
      : `${code(command.name())} ${leavesOf(command).map(linkTo).join(", ")}`,
    capitalised(marked(command.description())),
  ]);
  const sections = leavesOf(program).map(sectionOf);
  return { commands: [table(["Command", "What it does"], overview), ...sections].join("\n\n") };
}
