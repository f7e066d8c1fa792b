import type { I2cType } from "./i2c.js";
import type { ResourceType } from "./resource.js";

/** The default export of a `bowler-plugin-resource-*` package. */
export interface ResourcePlugin {
  /** The sensors and actuators that it knows, by the `type` that a robot file gives. */
  readonly types: Readonly<Record<string, ResourceType>>;
  /**
   * The chips on an I2C bus that it knows, by the same `type`. They need no C. A name that is also
   * among `types` is taken from here if the resource is on the board's bus.
   */
  readonly i2cTypes?: Readonly<Record<string, I2cType>>;
}
