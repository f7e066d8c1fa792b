import type { ResourcePlugin } from "@bowler-sdk/plugins";
import { analogIn, analogOut } from "./analog.js";
import { continuousServo } from "./continuous-servo.js";
import { dcMotor } from "./dc-motor.js";
import { button, digitalIn, digitalOut } from "./digital.js";
import { encoder } from "./encoder.js";
import { imu, imuOnBus } from "./imu.js";
import { serial } from "./serial.js";
import { servo } from "./servo.js";
import { speaker } from "./speaker.js";
import { stepper } from "./stepper.js";
import { ultrasonic } from "./ultrasonic.js";

/**
 * The standard sensors and actuators, such as `servo`, `stepper`, `encoder` and `analog_in`, each
 * with a driver for AVR boards.
 */
const plugin: ResourcePlugin = {
  types: {
    digital_in: digitalIn,
    digital_out: digitalOut,
    analog_in: analogIn,
    analog_out: analogOut,
    serial,
    servo,
    stepper,
    encoder,
    button,
    ultrasonic,
    speaker,
    imu,
    dc_motor: dcMotor,
    continuous_servo: continuousServo,
  },
  i2cTypes: { imu: imuOnBus },
};

export default plugin;
