import type { ResourcePlugin } from "@bowler-sdk/plugins";
import { ads1115 } from "./ads1115.js";
import { bme280 } from "./bme280.js";
import { ina219 } from "./ina219.js";
import { pca9685Servo } from "./pca9685.js";

/** The I2C chips `bme280`, `ads1115`, `ina219` and `pca9685_servo`. None needs a flash. */
const plugin: ResourcePlugin = {
  types: {},
  i2cTypes: { bme280, ads1115, ina219, pca9685_servo: pca9685Servo },
};

export default plugin;
