import type { RobotDescription, SceneObject, Simulation } from "@bowler-sdk/plugins";
import { BowlerError } from "../../base/errors.js";
import { RESERVED_DEVICES } from "../../robot/file/reserved-names.js";

const NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;

/** A simulation's objects. Each becomes a device, so its name must be fit for one. */
export function sceneObjectsOf(
  simulation: Simulation,
  { limbs, resources }: RobotDescription,
): readonly SceneObject[] {
  const objects = simulation.sceneObjects?.() ?? [];
  const owners = new Map([
    ...RESERVED_DEVICES.map((name) => [name, "a device that every robot has"] as const),
    ...limbs.map(({ name }) => [name, "a limb"] as const),
    ...resources.map(({ name }) => [name, "a resource"] as const),
  ] as (readonly [string, string])[]);
  for (const { name } of objects) {
    const owner = owners.get(name);
    if (owner) refuse(name, `has the name of ${owner}; give it another`);
    if (!NAME.test(name)) refuse(name, "needs a name of up to 64 letters, digits and _ . -");
    owners.set(name, "another object");
  }
  return objects;
}

function refuse(name: string, problem: string): never {
  throw new BowlerError("CONFIG_INVALID", `the object ${JSON.stringify(name)} ${problem}`);
}
