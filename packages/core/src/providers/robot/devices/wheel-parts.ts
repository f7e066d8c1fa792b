// What `body` has for a robot's wheels.
import type { DeviceDefinition, FunctionDefinition } from "@bowler-sdk/adpp";
import type { Pose } from "@bowler-sdk/plugins";
import { RADIANS, rotate } from "@bowler-sdk/plugins/geometry";
import { EXPIRING_TAG, OUTPUTS_TAG, SAFE_COVERS_TAG } from "../../../model/device.js";
import type { Drive } from "../drive.js";
import type { Wheels } from "../wheels/wheels.js";
import { measured, poseSignals, withAdppStatus } from "./device-parts.js";

const DEFAULT_DURATION_MS = 500;
const MAX_DURATION_MS = 60_000;

export function withWheels(body: DeviceDefinition, wheels: Wheels, drive: Drive): DeviceDefinition {
  const motors = wheels.motors.join(" ");
  let estimate = wheels.estimate();
  return {
    ...body,
    tags: {
      [SAFE_COVERS_TAG]: motors,
      ...body.tags,
      [OUTPUTS_TAG]: motors,
      [EXPIRING_TAG]: "drive",
    },
    refresh() {
      estimate = wheels.estimate();
    },
    signals: {
      ...body.signals,
      ...poseSignals("", (part) => measured(estimate.pose[part], estimate)),
      heading: {
        type: "double",
        unit: "deg",
        description: "From the world's x, to the left",
        read: () => measured(headingOf(estimate.pose), estimate),
      },
      odometry: {
        type: "string",
        description: "What the pose is worked out from: encoders, commands or mixed",
        read: () => wheels.source,
      },
      driving: {
        type: "bool",
        description: "From a call of drive until it has expired or been ended",
        read: () => wheels.isDriving,
      },
      ...(drive.bodyPose?.() &&
        poseSignals("true_", (part) => ({ value: drive.bodyPose?.()?.[part] }))),
    },
    functions: { ...body.functions, drive: driveFunction(wheels), set_pose: setPose(wheels) },
    // That of a body with a controller reaches every actuator.
    ...(!body.safeState && { safeState: () => withAdppStatus(wheels.makeSafe()) }),
    health() {
      const { problem } = wheels;
      return problem === undefined ? undefined : { state: "FAULT", message: problem };
    },
  };
}

function driveFunction(wheels: Wheels): FunctionDefinition {
  const { maxSpeed, track } = wheels.description;
  const maxTurn = Math.ceil((2 * maxSpeed) / track / RADIANS);
  const speed = { type: "double", unit: "mm/s", description: "Forward" } as const;
  const turn = { type: "double", unit: "deg/s", description: "To the left" } as const;
  return {
    description: "Drive until the next command, but no longer than duration_ms",
    idempotent: true,
    args: {
      speed: {
        ...speed,
        description: "Forward; 0 by default",
        min: -maxSpeed,
        max: maxSpeed,
        optional: true,
      },
      turn: {
        ...turn,
        description: "To the left; 0 by default",
        min: -maxTurn,
        max: maxTurn,
        optional: true,
      },
      duration_ms: {
        type: "double",
        unit: "ms",
        description: `${DEFAULT_DURATION_MS} by default`,
        min: 1,
        max: MAX_DURATION_MS,
        optional: true,
      },
    },
    results: { speed, turn },
    run(args) {
      const course = { speed: Number(args.speed ?? 0), turn: Number(args.turn ?? 0) };
      return withAdppStatus(wheels.drive(course, Number(args.duration_ms ?? DEFAULT_DURATION_MS)));
    },
  };
}

function setPose(wheels: Wheels): FunctionDefinition {
  const length = {
    type: "double",
    unit: "mm",
    description: "0 by default",
    optional: true,
  } as const;
  return {
    description: "Tell the odometry where the body is. Nothing moves",
    category: "CONFIG",
    args: { x: length, y: length, heading: { ...length, unit: "deg" } },
    run: ({ x = 0, y = 0, heading = 0 }) => wheels.setPose(Number(x), Number(y), Number(heading)),
  };
}

function headingOf(pose: Pose): number {
  const { x, y } = rotate(pose, { x: 1, y: 0, z: 0 });
  return Math.atan2(y, x) / RADIANS;
}
