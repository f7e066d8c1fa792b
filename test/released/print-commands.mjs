// Prints the commands of the `bowler` executable that is named as the argument, hidden flags too.
// One process does, where asking each command for its help would take fifty.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const executable = process.argv[2];
const { Command } = createRequire(executable)("commander");

function describe(command, path) {
  const flags = command.options.flatMap(({ short, long, required, optional, argChoices = [] }) =>
    [short, long]
      .filter(Boolean)
      .flatMap((flag) => [
        ...(required ? [] : [flag]),
        ...(required || optional ? [`${flag}=VALUE`] : []),
        ...argChoices.map((choice) => `${flag}=${choice}`),
      ]),
  );
  const positions = command.registeredArguments;
  const least = positions.filter(({ required }) => required).length;
  const counts = Array.from({ length: positions.length - least + 1 }, (_, more) => least + more);
  if (positions.at(-1)?.variadic) counts.push("many");
  return [
    [`command ${path}`, [...counts.map((count) => `arguments=${count}`), ...flags]],
    ...command.commands.flatMap((inner) =>
      [inner.name(), ...inner.aliases()].flatMap((name) => describe(inner, `${path} ${name}`)),
    ),
  ];
}

Command.prototype.parseAsync = async function () {
  console.log(JSON.stringify(describe(this, "bowler")));
};
await import(pathToFileURL(executable).href);
