// A robot whose plugins are loaded and whose resources suit its device: all that can be settled
// before anything is connected.
import type {
  Command,
  DeviceType,
  DriverResourceModel,
  I2cModel,
  I2cType,
  I2cWrites,
  ResourceDescription,
  ResourceModel,
  ResourceType,
  RobotDescription,
  ToolchainPlugin,
  Values,
} from "@bowler-sdk/plugins";
import type { SourceLocation } from "../../../base/errors.js";
import type { Fault } from "../../../base/files/faults.js";
import type { CollisionSettings } from "../../../robot/file/collision-settings.js";
import type { RobotSpec } from "../../../robot/file/schema.js";

export interface RobotPlan {
  readonly file: string;
  readonly spec: RobotSpec;
  /** Its joint limits are narrowed to what the actuators can reach. */
  readonly description: RobotDescription;
  readonly resources: readonly PlannedResource[];
  /** Those that the firmware serves, where the I2C bus stands for all of its chips. */
  readonly boardResources: readonly BoardResource[];
  readonly chips: readonly PlannedChip[];
  /** Those of the file alone. A connection may add to them. */
  readonly collisions: CollisionSettings;
  /** What is doubtful in the file. */
  readonly warnings: readonly Fault[];
  readonly device: DeviceType | undefined;
  readonly toolchain: { readonly plugin: ToolchainPlugin; readonly name: string } | undefined;
}

export interface PlannedResource {
  readonly name: string;
  /** The bounds of its command are narrowed to its joint's limits, and bytes are left out. */
  readonly description: ResourceDescription;
  /** As its type gave it. */
  readonly model: DriverResourceModel &
    Pick<ResourceModel, "acceleration" | "countsFrom" | "homePosition">;
  /** Whether its type is one of the device's driver, even while a simulator stands in for that. */
  readonly hasDriver: boolean;
  /** The command that makes it safe. A sensor has none. */
  readonly safe: Command | undefined;
  readonly optional: boolean;
  readonly location: SourceLocation;
}

/** What a resource needs to be reached through the Bowler RPC. */
export interface Wiring {
  readonly type: ResourceType;
  readonly model: ResourceModel;
  readonly pins: readonly number[];
}

/** What a resource needs to be reached on the I2C bus. */
export interface ChipWiring {
  readonly type: I2cType;
  readonly model: I2cModel;
  readonly address: number;
}

export interface ChipResource extends Omit<PlannedResource, "model">, ChipWiring {
  /** What the board keeps, and sends to make it safe. */
  readonly safeWrites: I2cWrites;
}

/** One chip on the I2C bus, with the resources that share it. */
export interface PlannedChip extends Omit<ChipWiring, "model"> {
  readonly chipSettings: Values;
  readonly resources: readonly ChipResource[];
}

export interface BoardResource extends Omit<PlannedResource, "model">, Wiring {
  /** The limb whose moves command it, or the wheels. All their actuators are sent in one frame. */
  readonly frame: string | undefined;
}
