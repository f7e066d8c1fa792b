import { stringifyJson } from "@bowler-sdk/server";
import { printable, table } from "../../table.js";
import { connect, type Flags } from "./actions.js";

interface NamedScript {
  readonly name: string;
  readonly start: string;
  readonly state: string;
  readonly error: string | null;
}

export async function listScripts(flags: Flags): Promise<void> {
  print((await connect(flags).get<{ named: NamedScript[] }>("/v0/scripts")).named, flags);
}

export async function changeScript(
  name: string,
  verb: "start" | "stop",
  flags: Flags,
): Promise<void> {
  const path = `/v0/scripts/${encodeURIComponent(name)}/${verb}`;
  print([(await connect(flags).post<{ script: NamedScript }>(path, {})).script], flags);
}

function print(scripts: readonly NamedScript[], { json }: Flags): void {
  const rows = scripts.map(({ name, start, state, error }) =>
    [name, start, state, error ?? ""].map(printable),
  );
  if (json) console.log(stringifyJson(scripts));
  else if (rows.length === 0) console.log("The config names no scripts");
  else console.log(table([["SCRIPT", "STARTS", "STATE", "REASON"], ...rows]));
}
