// The interface between a robot and what drives its resources, which is a simulator or a board.
import type { Command, Pose, Values } from "@bowler-sdk/plugins";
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
  /** Resolves once the commands have arrived. Those for one limb's joints take effect together. */
  write(commands: ReadonlyMap<string, Command>): Promise<void>;
  /** Sends each actuator its safe command, ahead of any queued commands. */
  makeSafe(resources: readonly string[]): Promise<void>;
  /** The values that an actuator was last commanded, unless it has since been released. */
  commanded(resource: string): Values | undefined;
  /** A resource's latest readings. */
  read(resource: string): ResourceReadings;
  /** `listener` is called as soon as the actuators may have stopped obeying their commands. */
  onLoss(listener: (loss: Loss) => void): void;
  /** Where a joint truly is, which only a simulator knows. */
  joint?(limb: string, link: string): number;
  bodyPose?(): Pose | undefined;
  readonly simulated?: SimulatedTime;
  close(): Promise<void>;
}

export interface ResourceReadings {
  readonly values: Values;
  readonly ageMs: number;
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
export function valuesAfter(command: Command, before: Values | undefined): Values | undefined {
  if (command === "hold") return before;
  return command === "release" ? undefined : command;
}

/** Fails the load for a resource that discovery refused, or warns if it is optional. */
export function refuseResource(
  { name, optional, location }: PlannedResource,
  reason: string,
  { log }: Pick<LoadContext, "log">,
): void {
  const message = formatFault({ message: `${name} was refused: ${reason}`, location });
  if (!optional) throw new BowlerError("DISCOVERY_FAILED", message, { location });
  log("warn", `${message}; it is optional, so the robot runs without it`);
}
