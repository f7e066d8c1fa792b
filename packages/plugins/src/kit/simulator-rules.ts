import { open } from "node:fs/promises";
import { constants } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import type { Pose, RobotDescription } from "../contracts/robot.js";
import type { BoardSimulator, ResourceSimulator, Simulation } from "../contracts/simulator.js";
import { failureOf, demand, demandDeclared, Skipped, type Rule, type RuleContext } from "./rule.js";
import { ROVER_RULES } from "./rover-rules.js";
import { demandSoundObjects } from "./scene-objects.js";

const STEP_MS = 10;
const SETTLING_MS = 3000;
const TOLERANCE_DEGREES = 2;
const ORIGIN = { x: 0, y: 0, z: 0, qw: 1, qx: 0, qy: 0, qz: 0 };
const ANGLE = { value: { type: "number", unit: "deg" } } as const;
const ON_JOINT = { settings: {}, limb: "arm", link: "base", pose: ORIGIN };

/** A turntable whose servo and encoder each have their own offset and scale. */
const ROBOT: RobotDescription = {
  name: "turntable",
  body: { pose: ORIGIN },
  limbs: [
    {
      name: "arm",
      root: ORIGIN,
      links: [
        {
          name: "base",
          kind: "revolute",
          dh: [{ d: 60, theta: 0, a: 50, alpha: 0 }],
          limits: [-90, 90],
          mass: 0.05,
        },
      ],
    },
  ],
  resources: [
    { name: "servo", type: "servo", command: ANGLE, ...ON_JOINT, joint: { offset: 90, scale: -1 } },
    {
      name: "encoder",
      type: "encoder",
      readings: ANGLE,
      ...ON_JOINT,
      joint: { offset: 10, scale: 0.5 },
    },
  ],
};

function settle(simulation: Simulation): number[] {
  return Array.from({ length: SETTLING_MS / STEP_MS }, () => {
    simulation.step(STEP_MS);
    return simulation.joint("arm", "base");
  });
}

/** Sends the joint to 30 degrees, and returns its way there. */
function turn(simulation: Simulation): number[] {
  simulation.write("servo", { value: 60 });
  return settle(simulation);
}

function demandNear(what: string, found: unknown, expected: number): void {
  const isNear = typeof found === "number" && Math.abs(found - expected) <= TOLERANCE_DEGREES;
  demand(isNear, `${what} is ${String(found)}, where ${expected} was expected`);
}

function simulated(
  name: string,
  description: string,
  check: (simulation: Simulation, another: () => Promise<Simulation>) => unknown,
  optionsOf: (context: RuleContext) => RuleContext["sceneOptions"] = () => undefined,
): Rule<ResourceSimulator> {
  return {
    name,
    description,
    async check(plugin, context) {
      const given = { dataDir: context.folder, options: optionsOf(context) ?? {} };
      const started: Simulation[] = [];
      const start = async (): Promise<Simulation> => {
        const simulation = await plugin.initialise(ROBOT, given);
        started.push(simulation);
        return simulation;
      };
      try {
        await check(await start(), start);
      } finally {
        for (const simulation of started) await simulation.dispose();
      }
    },
  };
}

export const RESOURCE_SIMULATOR_RULES: readonly Rule<ResourceSimulator>[] = [
  simulated(
    "simulator.read",
    "every resource can be read, and an unknown one cannot",
    (simulation) => {
      for (const { name, readings, command } of ROBOT.resources) {
        demandDeclared(name, simulation.read(name), readings ?? command);
      }
      return failureOf(() => simulation.read("no_such"), "it read a resource that the robot lacks");
    },
  ),
  simulated(
    "simulator.follow",
    "a joint follows its actuator, through offset and scale",
    (simulation) => {
      demandNear("the joint, 3 s after its servo was sent to 60,", turn(simulation).at(-1), 30);
    },
  ),
  simulated(
    "simulator.sense",
    "a sensor measures its joint, through offset and scale",
    (simulation) => {
      const joint = turn(simulation).at(-1) ?? NaN;
      demandNear("the encoder", simulation.read("encoder").value, joint / 0.5 + 10);
    },
  ),
  simulated(
    "simulator.hold",
    "hold keeps a joint where it is, and release is taken",
    (simulation) => {
      const before = turn(simulation).at(-1) ?? NaN;
      simulation.write("servo", "hold");
      demandNear("the held joint", settle(simulation).at(-1), before);
      simulation.write("servo", "release");
      demand(settle(simulation).every(Number.isFinite), "the released joint has no finite value");
    },
  ),
  simulated(
    "simulator.repeatable",
    "the same calls give the same results",
    async (first, another) => {
      const way = turn(first);
      demand(isDeepStrictEqual(way, turn(await another())), "a second simulation took another way");
    },
  ),
  simulated("simulator.reset", "reset returns to the first state", (simulation) => {
    const atRest = settle(simulation);
    turn(simulation);
    simulation.reset();
    demand(isDeepStrictEqual(atRest, settle(simulation)), "it moves otherwise after a reset");
  }),
  simulated(
    "simulator.objects",
    "objects have names of their own, sizes and poses, and reset puts them back",
    (simulation) => {
      const objects = simulation.sceneObjects?.();
      if (!objects) throw new Skipped("it reports no objects");
      if (objects.length === 0)
        throw new Skipped("it has no objects; give sceneOptions that make some");
      const poses = (): Pose[] => objects.map((object) => ({ ...object.pose() }));
      demandSoundObjects(objects, ROBOT);
      const start = poses();
      turn(simulation);
      demandSoundObjects(objects, ROBOT);
      simulation.reset();
      demand(isDeepStrictEqual(start, poses()), "the objects are elsewhere after a reset");
    },
    ({ sceneOptions }) => sceneOptions,
  ),
  ...ROVER_RULES,
];

export const BOARD_SIMULATOR_RULES: readonly Rule<BoardSimulator>[] = [
  {
    name: "simulator.port",
    description: "a started board has a port that opens, and starts again after dispose",
    async check(plugin, { target, folder }) {
      for (let run = 0; run < 2; run++) {
        let board;
        try {
          board = await plugin.start(target, { dataDir: folder, options: {} });
        } catch (error) {
          if (run > 0 || !plugin.startDevice) throw error;
          throw new Skipped(`it simulates the hardware of a driver, and no ${target.chip}`);
        }
        try {
          const flags = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK;
          await (await open(board.port, flags)).close();
        } finally {
          await board.dispose();
        }
      }
    },
  },
  {
    name: "simulator.chip",
    description: "a chip that it does not have is refused",
    async check(plugin, { target, folder }) {
      const start = async (): Promise<void> => {
        const unknown = { ...target, chip: "no-such-chip" };
        await (await plugin.start(unknown, { dataDir: folder, options: {} })).dispose();
      };
      await failureOf(start, "it started a board with the chip no-such-chip");
    },
  },
];
