import { dirname } from "node:path";
import { parsePluginReference, type PluginDemand, type TripleInput } from "@bowler-sdk/plugins";
import type { KeyPath } from "../../../base/files/document.js";
import type { RobotEntry } from "../../../model/config/robot-entry.js";
import { readRobotFile } from "../../../robot/file/read-robot-file.js";

/** The plugins that a robot provider needs, each with the place that names it. */
export async function demandsOf(entry: RobotEntry & { id: string }): Promise<PluginDemand[]> {
  const demands: PluginDemand[] = [];
  const { connection } = entry;
  if ("simulator" in connection && !("folder" in connection.simulator)) {
    demands.push({ triple: connection.simulator, by: `the connection of ${entry.id}` });
  }
  try {
    const { spec, document } = await readRobotFile(entry.robot);
    const add = (input: TripleInput | undefined, ...path: KeyPath): void => {
      const reference = input && parsePluginReference(input, dirname(entry.robot));
      if (!reference || "folder" in reference) return;
      const { file, line = 1 } = document.locate([...path, "plugin"]);
      demands.push({ triple: reference, by: `${file}:${line}` });
    };
    add(spec.device?.plugin, "device");
    add(spec.toolchain?.plugin, "toolchain");
    spec.resources.forEach(({ plugin }, index) => add(plugin, "resources", index));
  } catch {
    // The provider that loads this file reports its faults.
  }
  return demands;
}
