import { stringifyJson } from "@bowler-sdk/server";
import { printable } from "../../table.js";
import { connect, type Flags } from "./actions.js";

export interface ReloadFlags extends Flags {
  readonly restartTree?: boolean;
}

export async function reload(flags: ReloadFlags): Promise<void> {
  const { changes, warnings } = await connect(flags).post<Record<"changes" | "warnings", string[]>>(
    "/v0/reload",
    { restart_tree: flags.restartTree },
  );
  if (flags.json) {
    console.log(stringifyJson({ changes, warnings }));
    return;
  }
  for (const warning of warnings) console.error(`WARNING: ${printable(warning)}`);
  const lines = changes.map((change) => `  ${printable(change)}`);
  console.log(lines.length > 0 ? ["Reloaded:", ...lines].join("\n") : "Nothing has changed");
}
