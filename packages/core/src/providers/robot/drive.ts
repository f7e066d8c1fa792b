// The interface between a robot and what drives its resources, which is a simulator, a board or
// the driver of a device plugin.
import type { DriverCommand, DriverValues, Pose, SceneObject } from "@bowler-sdk/plugins";
import type { Clock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";
import { formatFault } from "../../base/files/faults.js";
import type { Loss } from "../side-channel/loss-notice.js";
import type { OwnProviderContext } from "../side-channel/own-provider.js";
import type { PlannedResource } from "./plan/plan.js";
import type { PluginFinder } from "./plan/robot-plugins.js";

export interface Drive {
  readonly status: DriveStatus;
  /** Whether a resource passed discovery. A simulator also has `LIMB/LINK` for a joint with no actuator. */
  has(resource: string): boolean;
  /**
   * Resolves once the commands have arrived. Those for one limb's joints take effect together. Only
   * the resources of a driver are given bytes or `engage`.
   */
  write(commands: ReadonlyMap<string, DriverCommand>): Promise<void>;
  /** Sends each actuator its safe command, ahead of any queued commands. */
  makeSafe(resources: readonly string[]): Promise<void>;
  /** The values that an actuator was last commanded, unless it has since been released. */
  commanded(resource: string): DriverValues | undefined;
  /**
   * Where an actuator that counts its way is: its reading `position`, or else the last value that it
   * was sent, or else the one that it counts from.
   */
  counted?(resource: string): number | undefined;
  /** Whether a driver's actuator is known to bear its load. */
  isEngaged?(resource: string): boolean;
  /** Carries out one of the functions that a driver gives a resource. */
  call?(resource: string, name: string, args: DriverValues): Promise<DriverValues | undefined>;
  /** Calls `tick` before each cycle's write, if it has cycles. Returns the function that ends this. */
  everyCycle?(tick: () => void): () => void;
  /** A resource's latest readings. */
  read(resource: string): ResourceReadings;
  /** `listener` is called as soon as the actuators may have stopped obeying their commands. */
  onLoss(listener: (loss: Loss) => void): void;
  /** Why one resource cannot be reached although the others can, as a chip on an I2C bus. */
  lossOf?(resource: string): Loss | undefined;
  /** `listener` is called as soon as some resources are lost in that way. */
  onResourceLoss?(listener: (resources: readonly string[], loss: Loss) => void): void;
  /** Where a joint truly is, which only a simulator knows. */
  joint?(limb: string, link: string): number;
  bodyPose?(): Pose | undefined;
  /** The things around a simulated robot. */
  readonly objects?: readonly SceneObject[];
  readonly simulated?: SimulatedTime;
  close(): Promise<void>;
}

export interface ResourceReadings {
  readonly values: DriverValues;
  readonly ageMs: number;
  /** Whether they are too old for a move to start from, or for a chip's to count as fresh. */
  readonly isOutdated?: boolean;
  /** What is wrong with the resource although it answers. */
  readonly fault?: string;
  /** Identifies the zero that a position counts from, if a restart of the board would change it. */
  readonly origin?: string;
}

/** The time of a resource-level simulator. */
export interface SimulatedTime {
  /** The clock that times moves. */
  readonly clock: Clock;
  /** The simulated time since the start or the last reset. */
  elapsedMs(): number;
  /** Advances simulated time. It exists only in a stepped simulation. */
  readonly step: ((milliseconds: number, signal: AbortSignal) => Promise<void>) | undefined;
  reset(): Promise<void>;
}

export interface DriveStatus {
  /** Why nothing can be reached just now, or undefined while connected. */
  readonly problem: Loss | undefined;
  /** How often the board was flashed during this load. */
  readonly flashes: number;
  /** How many cycles a driver has finished. */
  readonly cycles?: number;
  /** What no other provider may use at the same time, such as `serial:/dev/ttyACM0`. */
  readonly claim?: string;
}

/** What loading a robot needs from its process. */
export interface LoadContext extends Pick<
  OwnProviderContext<"robot">,
  "dataDir" | "log" | "task" | "confirm" | "signal"
> {
  readonly clock: Clock;
  readonly findPlugin: PluginFinder;
  /** Forbids a toolchain to download its tools. */
  readonly offline?: boolean;
}

/** The values that an actuator has after a command, given those that it had before. */
export function valuesAfter<Given extends DriverValues>(
  command: Given | Extract<DriverCommand, string>,
  before: Given | undefined,
): Given | undefined {
  if (command === "release") return undefined;
  return typeof command === "string" ? before : command;
}

/** Fails the load for a resource that discovery refused, or warns if it is optional. */
export function refuseResource(
  { name, optional, location }: Pick<PlannedResource, "name" | "optional" | "location">,
  reason: string,
  { log }: Pick<LoadContext, "log">,
): void {
  const message = formatFault({ message: `${name} was refused: ${reason}`, location });
  if (!optional) throw new BowlerError("DISCOVERY_FAILED", message, { location });
  log("warn", `${message}; it is optional, so the robot runs without it`);
}
