// Tools ask a provider program about itself with these flags. None of them may reach the hardware.
import { readFileSync, writeSync } from "node:fs";
import { messageOf } from "../model/errors.js";
import { attempt } from "./awaitable.js";
import type { ProviderDefinition } from "./definitions.js";

const UNANSWERED = ["--config-schema", "--check-host"];

/** If `args` ask such a question, answers it, ends the process and returns true. */
export function answerQueryFlag(definition: ProviderDefinition, args: readonly string[]): boolean {
  const { name, version } = definition;
  const valueOf = (flag: string): string | undefined => {
    const joined = args.find((arg) => arg.startsWith(`${flag}=`))?.slice(flag.length + 1);
    const next = args.includes(flag) ? (args[args.indexOf(flag) + 1] ?? "") : undefined;
    return joined ?? (next?.startsWith("--") ? "" : next);
  };
  // With a value, it is a setting of the program's own.
  if (valueOf("--version") === "") exit(0, `${name} ${version}`);
  const unanswered = UNANSWERED.find((flag) => valueOf(flag) !== undefined);
  if (unanswered) exit(2, `${name} does not answer ${unanswered}`);

  const path = valueOf("--check-config");
  if (path === undefined) return false;
  if (path === "") exit(1, "--check-config needs the path of a file");
  const verdict = definition.checkConfig ? "is valid" : `can be read; ${name} checks no more`;
  void attempt(
    () => (definition.checkConfig ? definition.checkConfig(path) : readFileSync(path)),
    () => exit(0, `${path} ${verdict}`),
    (error) => exit(1, `${path} is not valid: ${messageOf(error)}`),
  );
  return true;
}

function exit(code: number, line: string): never {
  writeSync(code === 0 ? 1 : 2, `${line}\n`);
  process.exit(code);
}
