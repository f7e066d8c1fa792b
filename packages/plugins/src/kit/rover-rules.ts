// The rules for what a simulator may leave out: wheels, and sensors that see the obstacles.
import type { RobotDescription } from "../contracts/robot.js";
import type { ResourceSimulator, Simulation } from "../contracts/simulator.js";
import { IDENTITY } from "../geometry/pose.js";
import { demand, Skipped, type Rule } from "./rule.js";

const STEP_MS = 10;
/** Physics has lag and slip, so this finds only a wrong sign or unit. */
const TOLERANCE = 0.25;
const ON_BODY = { settings: {}, pose: IDENTITY };
const POWER = { value: { type: "number", unit: "%", min: -100, max: 100 } } as const;
const NUMBER = { value: { type: "number" } } as const;

const ROVER: RobotDescription = {
  name: "rover",
  body: {
    pose: { ...IDENTITY, z: 30 },
    size: { x: 120, y: 100, z: 20 },
    mobile: true,
    wheels: {
      kind: "differential",
      radius: 30,
      track: 150,
      width: 15,
      axle: { x: 0, y: 0, z: 0 },
      maxSpeed: 200,
      left: { motor: "left", encoder: "encoder", ticksPerTurn: -600 },
      right: { motor: "right" },
    },
  },
  limbs: [],
  resources: [
    { name: "left", type: "dc_motor", command: POWER, ...ON_BODY },
    { name: "right", type: "dc_motor", command: POWER, ...ON_BODY },
    { name: "encoder", type: "encoder", readings: NUMBER, ...ON_BODY },
    {
      name: "sonar",
      type: "ultrasonic",
      readings: NUMBER,
      ...ON_BODY,
      pose: { ...IDENTITY, x: 60 },
    },
  ],
};

function onRover(
  name: string,
  description: string,
  check: (simulation: Simulation) => unknown,
): Rule<ResourceSimulator> {
  return {
    name,
    description,
    async check(plugin, { folder }) {
      let simulation: Simulation | undefined;
      try {
        try {
          simulation = await plugin.initialise(ROVER, { dataDir: folder, options: {} });
          for (const resource of ROVER.resources) simulation.read(resource.name);
        } catch (error) {
          throw new Skipped(`it refuses a rover: ${String(error)}`);
        }
        await check(simulation);
      } finally {
        await simulation?.dispose();
      }
    },
  };
}

function drive(simulation: Simulation, left: number, right: number, milliseconds: number): void {
  simulation.write("left", { value: left });
  simulation.write("right", { value: right });
  for (let passed = 0; passed < milliseconds; passed += STEP_MS) simulation.step(STEP_MS);
}

function demandAbout(what: string, found: unknown, expected: number): void {
  const isNear = typeof found === "number" && Math.abs(found / expected - 1) <= TOLERANCE;
  demand(isNear, `${what} is ${String(found)}, where about ${Math.round(expected)} was expected`);
}

export const ROVER_RULES: readonly Rule<ResourceSimulator>[] = [
  onRover("simulator.wheels", "wheels roll the body, and encoders count", (simulation) => {
    drive(simulation, 50, 50, 2000);
    const ticks = simulation.read("encoder").value;
    if (!ticks || !simulation.bodyPose) throw new Skipped("it turns no wheels");
    demandAbout("after 2 s at half power, the body's x", simulation.bodyPose().x, 200);
    demandAbout("the encoder", ticks, (-600 * 200) / (2 * Math.PI * 30));
    drive(simulation, -50, 50, 1500);
    const { qw, qz } = simulation.bodyPose();
    const heading = (2 * Math.atan(qz / qw) * 180) / Math.PI;
    demandAbout("after a turn to the left, the heading", heading, (2 * 180) / Math.PI);
  }),
  onRover(
    "simulator.range",
    "an ultrasonic sensor measures the obstacles, or has no reading",
    async (simulation) => {
      if (!simulation.setObstacles) throw new Skipped("it takes no obstacles");
      const size = { x: 20, y: 1000, z: 1000 };
      const pose = { ...IDENTITY, x: 220 };
      await simulation.setObstacles([{ name: "wall", kind: "box", size, pose }]);
      demandAbout("the distance to a wall", simulation.read("sonar").value, 150);
      await simulation.setObstacles([]);
      const { value } = simulation.read("sonar");
      demand(value === undefined, `it measures ${String(value)} where there is no obstacle`);
    },
  ),
];
