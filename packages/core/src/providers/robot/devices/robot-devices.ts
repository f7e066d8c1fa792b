import type { DeviceDefinition } from "@bowler-sdk/adpp";
import { COVERS_ALL } from "../../../model/device.js";
import { LossNotice } from "../../side-channel/loss-notice.js";
import type { SimulatedTime } from "../drive.js";
import type { Robot } from "../robot.js";
import { bodyDevice } from "./body-device.js";
import { limbDevice } from "./limb-device.js";
import { resourceDevice } from "./resource-device.js";
import { answer } from "./shared.js";

const MAX_STEP_MS = 60_000;

/** A robot as ADPP devices. */
export function robotDevices(robot: Robot): DeviceDefinition[] {
  const { drive } = robot;
  const losses = new LossNotice(() => drive.status.problem);
  drive.onLoss((loss) => losses.note(loss));
  const parts = losses.guard([
    ...robot.limbs.map((limb) => limbDevice(robot, limb)),
    ...robot.resources.map((resource) => resourceDevice(robot, resource)),
    bodyDevice(robot),
  ]);
  // The board stays readable, since it tells whether the others will be back.
  return [...parts, boardDevice(robot)];
}

function boardDevice(robot: Robot): DeviceDefinition {
  const { drive } = robot;
  const { simulated } = drive;
  const { claim } = drive.status;
  return {
    id: "board",
    type: "bowler.board",
    address: claim,
    tags: {
      ...COVERS_ALL,
      // The tag's keys are separated by spaces.
      ...(claim !== undefined && { "anolis.claim": claim.replaceAll(" ", "%20") }),
    },
    signals: {
      connected: { type: "bool", read: () => drive.status.problem === undefined },
      flashes: {
        type: "uint64",
        description: "Made during this load",
        read: () => drive.status.flashes,
      },
      ...(simulated && {
        time_ms: {
          type: "double",
          unit: "ms",
          description: "Simulated time",
          read: () => simulated.elapsedMs(),
        },
      }),
    },
    functions: simulated && simulationFunctions(robot, simulated),
    safeState: () => answer(robot.makeSafe()),
    health() {
      const { problem } = drive.status;
      return problem === undefined ? undefined : { state: "UNREACHABLE", message: problem.message };
    },
  };
}

function simulationFunctions(robot: Robot, time: SimulatedTime): DeviceDefinition["functions"] {
  const { step } = time;
  return {
    reset: {
      description: "Return the simulation to its start",
      async run() {
        // A simulation that has failed refuses even this, and the reset is its remedy.
        await robot.makeSafe().catch(() => undefined);
        await answer(time.reset());
      },
    },
    ...(step && {
      step: {
        description: "Let simulated time pass",
        args: { duration_ms: { type: "double", unit: "ms", min: 0, max: MAX_STEP_MS } },
        run: (args, { signal }) => answer(step(Number(args.duration_ms), signal)),
      },
    }),
  };
}
