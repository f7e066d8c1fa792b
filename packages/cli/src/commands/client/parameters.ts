import { didYouMean } from "@bowler-sdk/core";
import { ApiError, type ApiParameter, type ApiValue } from "@bowler-sdk/server";
import { printable } from "../../table.js";
import { connect, print, type Flags } from "./actions.js";
import { parseArguments } from "./parse-arguments.js";
import { titled } from "./render.js";

export async function parameters(pairs: readonly string[], flags: Flags): Promise<void> {
  const client = connect(flags);
  const known = await client.parameters();
  if (pairs.length === 0) {
    print(known, render, flags);
    return;
  }

  const declared = Object.fromEntries(known.map((parameter) => [parameter.name, parameter]));
  const settings = Object.entries(parseArguments(pairs, declared, "parameter")).map(
    ([name, typed]) => [name, bareValue(typed)] as const,
  );
  // Half of a change may be worse than none, so all is checked before any is set.
  for (const [name, value] of settings) check(name, value, known);
  for (const [index, [name, value]] of settings.entries()) {
    await client.setParameter(name, value).catch((error: unknown) => {
      const done = settings.slice(0, index).map(([earlier]) => earlier);
      if (done.length > 0) console.error(`WARNING: already set: ${printable(done.join(", "))}`);
      throw error;
    });
  }
  const names = new Set(settings.map(([name]) => name));
  print(
    (await client.parameters()).filter(({ name }) => names.has(name)),
    render,
    flags,
  );
}

function bareValue(typed: ApiValue): ApiParameter["value"] {
  return (typed as unknown as Record<string, ApiParameter["value"]>)[typed.type] ?? "";
}

function check(name: string, value: ApiParameter["value"], known: readonly ApiParameter[]): void {
  const parameter = known.find((one) => one.name === name);
  if (!parameter) {
    const hint = didYouMean(
      name,
      known.map((one) => one.name),
    );
    throw new ApiError("PARAMETER_NOT_FOUND", `there is no parameter "${name}"${hint}`);
  }
  const { min = -Infinity, max = Infinity, allowed_values } = parameter;
  const isNumber = typeof value === "number" || typeof value === "bigint";
  if (isNumber ? value < min || value > max : allowed_values?.includes(String(value)) === false)
    throw new ApiError(
      "OUT_OF_RANGE",
      `parameter "${name}" takes ${limitsOf(parameter)}, but is "${value}"`,
    );
}

function limitsOf({ min, max, allowed_values }: ApiParameter): string {
  return (
    allowed_values?.join("|") ?? ((min ?? max) === undefined ? "" : `${min ?? ""}..${max ?? ""}`)
  );
}

function render(list: readonly ApiParameter[]): string {
  return titled(
    ["PARAMETER", "VALUE", "TYPE", "LIMITS", "SOURCE"],
    list.map((one) => [one.name, String(one.value), one.type, limitsOf(one), one.source]),
  );
}
