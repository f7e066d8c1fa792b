import { messageOf } from "../../../base/errors.js";
import { faultsError, type Fault } from "../../../base/files/faults.js";
import type { BoardResource, RobotPlan } from "../plan/plan.js";
import { collectDrivers, LAST_STANDARD_ID, type Drivers } from "./drivers.js";

/**
 * Warns of each type that has no driver for the board. That is no fault, since the robot may be
 * simulated, or its board flashed by other means. Throws if a board could not tell two types apart.
 */
export async function checkDrivers(plan: RobotPlan): Promise<Fault[]> {
  const { device, boardResources } = plan;
  if (!device) return [];
  let drivers: Drivers;
  try {
    drivers = await collectDrivers(plan);
  } catch (error) {
    const message = `no firmware can be built: ${messageOf(error)}`;
    return [{ message, location: { file: plan.file, key: "resources" } }];
  }
  const driverless = boardResources.filter((resource) => !drivers.of.has(resource));
  const clashes = driverless.flatMap((resource) => idClash(resource, boardResources));
  if (clashes.length > 0) throw faultsError("RESOURCES_INVALID", clashes);
  if (!device.firmware) return [];
  const { chip, platform } = device.firmware.target;
  return driverless.map(({ name, description, type, location }) => {
    const keys = Object.keys(type.firmware ?? {});
    const others = keys.length > 0 ? `, only one under ${keys.join(", ")}` : "";
    const message =
      `the type ${description.type} has no driver that suits the ${device.label} ` +
      `(${platform}, ${chip})${others}; ${name} works only on a board that already has the type`;
    return { message, location };
  });
}

/** A type gets another id only in firmware that is built with its driver. */
function idClash({ name, type, location }: BoardResource, all: readonly BoardResource[]): Fault[] {
  const isSameOnBoard = ({ type: other }: BoardResource): boolean =>
    other === type ||
    (type.id <= LAST_STANDARD_ID &&
      type.firmware !== undefined &&
      other.firmware === type.firmware);
  const other = all.find((one) => one.type.id === type.id && !isSameOnBoard(one));
  if (!other) return [];
  const message =
    `${other.name} and ${name} have different types with the id ${type.id}, ` +
    `and that of ${name} has no driver for this board, by which it could be given another`;
  return [{ message, location }];
}
