import { connect, print, type Flags } from "./actions.js";
import { titled } from "./render.js";

interface NamedScript {
  readonly name: string;
  readonly start: string;
  readonly state: string;
  readonly error: string | null;
}

export async function listScripts(flags: Flags): Promise<void> {
  print((await connect(flags).get<{ named: NamedScript[] }>("/v0/scripts")).named, render, flags);
}

export async function changeScript(
  name: string,
  verb: "start" | "stop",
  flags: Flags,
): Promise<void> {
  const path = `/v0/scripts/${encodeURIComponent(name)}/${verb}`;
  print([(await connect(flags).post<{ script: NamedScript }>(path, {})).script], render, flags);
}

function render(scripts: readonly NamedScript[]): string {
  if (scripts.length === 0) return "The runtime file names no scripts";
  const rows = scripts.map(({ name, start, state, error }) => [name, start, state, error ?? ""]);
  return titled(["SCRIPT", "STARTS", "STATE", "REASON"], rows);
}
