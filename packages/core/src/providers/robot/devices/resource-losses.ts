import type { DeviceDefinition } from "@bowler-sdk/adpp";
import { wheelResources } from "../../../robot/file/check-wheels.js";
import { LossNotice, type Loss } from "../../side-channel/loss-notice.js";
import type { Limb } from "../motion/limb.js";
import type { Robot } from "../robot.js";

/** The resources that drive or measure a limb's joints. */
export function resourcesOfLimb({ description }: Robot, limb: Limb): string[] {
  const onJoints = description.resources
    .filter((resource) => resource.joint && resource.limb === limb.description.name)
    .map(({ name }) => name);
  return [...onJoints, ...limb.joints.flatMap(({ actuators }) => actuators)];
}

/** The motors and encoders of the body's wheels. */
export function resourcesOfWheels({ spec }: Robot): string[] {
  return wheelResources(spec).map(({ name }) => name);
}

/**
 * Makes a device lost whenever one of the resources that it needs is lost alone, as a chip on an I2C
 * bus can be. `makeSafe` then ends whatever would command it again when it is back.
 */
export function lostWith(
  { drive }: Robot,
  device: DeviceDefinition,
  needed: readonly string[],
  makeSafe?: (loss: Loss) => Promise<void>,
): DeviceDefinition {
  if (!drive.onResourceLoss) return device;
  const ongoing = (): Loss | undefined => needed.map((name) => drive.lossOf?.(name)).find(Boolean);
  const notice = new LossNotice(ongoing);
  const [guarded = device] = notice.guard([device]);
  const atStart = ongoing();
  if (atStart) notice.note(atStart);
  drive.onResourceLoss((lost, loss) => {
    if (!lost.some((name) => needed.includes(name))) return;
    notice.note(loss);
    // The lost resource cannot confirm it, and is made safe again when it is back.
    makeSafe?.(loss).catch(() => undefined);
  });
  return guarded;
}
