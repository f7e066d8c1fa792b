import { robotFile, serveRobot } from "./robots.js";

const simulator = (name: string) => `@bowler-sdk/bowler-plugin-simulator-${name}`;

/** Ways to start the moves of the limb `arm`, and to see what became of them. */
export function movesOf({ call, client }: Awaited<ReturnType<typeof serveRobot>>) {
  const history = async () => {
    const { values } = await client.readSignals({ deviceId: "arm", signalIds: ["move_history"] });
    return JSON.parse(values[0].value.value);
  };
  return {
    history,
    /** The results of a call, as plain values. */
    async move(name: string, args: object, deviceId = "arm") {
      const { results } = await call(deviceId, name, args);
      return Object.fromEntries(Object.entries(results).map(([key, { value }]) => [key, value]));
    },
    outcome: async (id: number) => (await history()).find((record) => record.id === id),
  };
}

/** A robot on a simulator whose time passes only in `step`. */
export async function steppedRobot(head: string, resources: string[] = [], on = "kinematic") {
  const connection = { simulator: simulator(on), stepped: true };
  const served = await serveRobot(robotFile(head, resources), { connection });
  const step = (duration_ms: number) => served.call("board", "step", { duration_ms });
  return {
    ...served,
    ...movesOf(served),
    step,
    /** The readings of `arm` after each setpoint of the next while. */
    async watch(durationMs: number) {
      const rows = [];
      for (let ms = 0; ms < durationMs; ms += 10)
        rows.push((await step(10), await served.read("arm")));
      return rows;
    },
  };
}

/** The largest speed, acceleration and jerk in positions that are 10 ms apart. */
export function peaksOf(positions: number[]) {
  let differences = positions;
  return [1, 2, 3].map(() => {
    const before = differences;
    differences = before.slice(1).map((value, at) => (value - before[at]) * 100);
    return Math.max(...differences.map(Math.abs));
  });
}
