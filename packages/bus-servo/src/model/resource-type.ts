import type { DriverField, DriverResourceType, Setting } from "@bowler-sdk/plugins";
import { Angles, LAST_STEP } from "./angles.js";
import type { ServoFamily, ServoModel } from "./family.js";

const EFFORTS = {
  load: { type: "number", unit: "%", description: "Its share of full power, with a sign" },
  current: { type: "number", unit: "A" },
} as const satisfies Record<string, DriverField>;

const OPENING: DriverField = { type: "number", unit: "%", description: "0 is closed, 100 open" };

/** What a robot file may say of one model, and what such a servo takes and gives. */
export function resourceType(family: ServoFamily, model: ServoModel): DriverResourceType {
  return {
    ids: [0, family.lastId],
    settings: settingsOf(family, model),
    configure({ settings }) {
      const angles = new Angles(settings);
      const { calibration } = angles;
      if (calibration.min >= calibration.max) {
        throw new Error(
          `range_min (${calibration.min}) must be below range_max (${calibration.max})`,
        );
      }
      const [min, max] = angles.rangeOf(calibration);
      return {
        command: { value: { type: "number", unit: "deg", min, max } },
        readings: {
          value: { type: "number", unit: "deg" },
          ...(angles.isGripper && { opening: OPENING }),
          speed: { type: "number", unit: "deg/s" },
          ...Object.fromEntries(model.measures.map((name) => [name, EFFORTS[name]])),
          voltage: { type: "number", unit: "V" },
          temperature: { type: "number", unit: "C" },
          errors: { type: "number", description: "The servo's error bits; 0 if all is well" },
          torque: { type: "boolean", description: "Whether it carries its load" },
        },
        safe: "hold",
        releasable: true,
        positional: true,
        freeSpeed: Number(settings.free_speed),
        functions: {
          write_calibration: {
            description: "Write the robot file's calibration to the released servo's EEPROM",
          },
          ...(family.reboot && {
            reboot: { description: "Restart the released servo, which clears its errors" },
          }),
        },
      };
    },
  };
}

function settingsOf({ maxOffset }: ServoFamily, model: ServoModel): Record<string, Setting> {
  const step = { min: 0, max: LAST_STEP, integer: true };
  return {
    homing_offset: {
      default: 0,
      min: -maxOffset,
      max: maxOffset,
      integer: true,
      description: "What the servo's own register should hold",
    },
    range_min: { ...step, default: 0, description: "One end of its travel, in steps" },
    range_max: { ...step, default: LAST_STEP, description: "The other. 0° is halfway" },
    full_turn: { default: false, description: "Whether the joint really turns all the way" },
    gripper: { default: false, description: "Puts 0° at the closed end, and adds `opening`" },
    drive_mode: {
      default: 0,
      min: 0,
      max: 1,
      integer: true,
      description: "1 if a gripper is closed at range_max",
    },
    stall_torque: {
      default: model.stallTorque,
      min: 0.001,
      max: 10_000,
      description: "Newton metres, for physics",
    },
    stall_error: {
      default: 5,
      min: 0.1,
      max: 90,
      description: "Degrees off target at which it gives all of it, and counts as blocked",
    },
    free_speed: {
      default: model.freeSpeed,
      min: 1,
      max: 10_000,
      description: "Degrees a second with no load",
    },
  };
}
