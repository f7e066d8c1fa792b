import type { DeviceDefinition } from "@bowler-sdk/adpp";
import type { SceneObject } from "@bowler-sdk/plugins";
import { poseSignals } from "./device-parts.js";

/** Something around a simulated robot. It can only be read. */
export function objectDevice(object: SceneObject): DeviceDefinition {
  return {
    id: object.name,
    type: "bowler.object",
    tags: { "bowler.shapes": JSON.stringify(object.shapes) },
    signals: poseSignals("", (part) => ({ value: object.pose()[part] })),
  };
}
