// What can be told about robots from their devices. The runtime itself knows nothing of robots.
import { BowlerError } from "../../base/errors.js";
import type { Device } from "../../model/device.js";
import type { LoopDeclaration } from "../../model/loop-declaration.js";
import { LOOPS_TAG } from "../../model/loop-declaration.js";
import type { ProviderHost } from "../../runtime/supervision/provider-host.js";

/** The id of the provider of a machine's robot, if it has exactly one. */
export function onlyRobot(devices: readonly Device[]): string | undefined {
  const bodies = devices.filter(({ type }) => type === "bowler.body");
  return bodies.length === 1 ? bodies[0]?.providerId : undefined;
}

/** Only our own provider is believed, or any program could name a file for the runtime to run. */
export function loopsOf(
  { providerId, tags }: Device,
  host: Pick<ProviderHost, "find">,
): LoopDeclaration[] {
  const isRobot = host.find(providerId)?.entry.kind === "robot";
  return JSON.parse((isRobot ? tags[LOOPS_TAG] : undefined) ?? "[]") as LoopDeclaration[];
}

/** A bridge has no state to read and no router of its own, so it would take goals and move nothing. */
export function refuseLoopsInBridge(
  devices: readonly Device[],
  host: Pick<ProviderHost, "find">,
): void {
  const body = devices.find((device) => loopsOf(device, host).length > 0);
  if (!body) return;
  const problem = `the robot ${body.providerId} has loop controllers, which a bridge cannot run`;
  throw new BowlerError("CONFIG_INVALID", `${problem}; load it in the runtime that controls it`);
}
