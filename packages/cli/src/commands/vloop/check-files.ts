import { readVloopMap, readVloopPreset, type RuntimeConfig } from "@bowler-sdk/core";

/** Checks the files that vloop entries name. A real target's map is known only once it runs. */
export async function checkVloopFiles({ providers }: RuntimeConfig): Promise<void> {
  for (const entry of providers) {
    if (entry.kind !== "vloop") continue;
    const { parseMap, validatePreset } = await import("@bowler-sdk/vloop");
    const { simulate, preset, safe_preset } = entry.vloop;
    const map = simulate === undefined ? undefined : await readVloopMap(simulate, parseMap);
    for (const file of [preset, safe_preset]) {
      if (file)
        await readVloopPreset(file, map?.parameters, (data) => map && validatePreset(map, data));
    }
  }
}
