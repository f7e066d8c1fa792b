import { BowlerError, readVloopMap } from "@bowler-sdk/core";
import { parseMap, statesIn, VloopClient } from "@bowler-sdk/vloop";
import type { ParameterMap, ParameterState, VersionForm } from "@bowler-sdk/vloop";

export interface TargetFlags {
  readonly memory?: string;
  readonly offset?: number;
  readonly access?: "file" | "mmap";
  readonly map?: string;
  readonly timeout?: number;
  readonly versionForm?: VersionForm;
}

/** A running target, or a map file that stands in for one. */
export interface View {
  readonly map: ParameterMap;
  readonly client?: VloopClient;
  state(name: string): ParameterState;
}

export async function withView(flags: TargetFlags, use: (view: View) => unknown): Promise<void> {
  const { memory, map: mapFile, offset, access, timeout: timeoutMs, versionForm } = flags;
  if (memory !== undefined && mapFile === undefined) {
    const options = { memory, offset, access, timeoutMs, versionForm, probeIntervalMs: 0 };
    const client = await VloopClient.connect({
      ...options,
      onEvent(event) {
        if (event.type === "problem") console.error(`WARNING: ${event.error.message}`);
      },
    });
    try {
      await use({ map: client.map, client, state: (name) => client.state(name) });
    } finally {
      await client.close();
    }
  } else if (mapFile !== undefined && memory === undefined) {
    await use(viewOf(await readVloopMap(mapFile, parseMap)));
  } else {
    throw new BowlerError("INVALID_OPTION", "give exactly one of --memory FILE and --map FILE");
  }
}

function viewOf(map: ParameterMap): View {
  const states = statesIn(map);
  return { map, state: (name) => states.get(name) ?? { status: "unset", value: undefined } };
}
