import { join } from "node:path";
import { expect, it } from "vitest";
import { tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";

const PLUGIN = 'plugin: "@bowler-sdk/bowler-plugin-resource-standard"';

/** The motor turns the joint at 100°/s for each 100 of power, in the direction that a second output gives. */
const WINCH = `export default {
  level: "resource",
  initialise(robot, { options }) {
    let angle = options.start;
    const outputs = { motor: 0, backwards: false };
    return {
      step: (ms) => void (angle += ((outputs.backwards ? -1 : 1) * outputs.motor * ms) / 1000),
      write: (name, command) => void (outputs[name] = command.value),
      read: () => ({}),
      joint: () => angle,
      reset: () => void (angle = 0),
      dispose() {},
    };
  },
};`;

/** Its loop never lets up, and the steps of these tests end before its second tick. */
async function runaway(start: number) {
  const folder = tempFolder({
    "r.yaml": `name: r
limbs:
  - name: arm
    links:
      - name: j
        dh: [{ a: 100 }]
        limits: [-60, 60]
        controller: { script: ./loop.ts, rate_hz: 0.1, drives: [motor, backwards] }
resources:
  - { name: motor, ${PLUGIN}, type: analog_out }
  - { name: backwards, ${PLUGIN}, type: digital_out }
  - { name: lamp, ${PLUGIN}, type: digital_out }`,
    "loop.ts": `export default ({ robot }) => async ({ target }) => {
      await robot.call("backwards", "set", { value: target < 0 });
      await robot.call("motor", "set", { value: 100 });
    }`,
    "winch/index.js": WINCH,
    "winch/package.json": JSON.stringify({
      name: "bowler-plugin-simulator-winch",
      version: "1.0.0",
      type: "module",
      bowler: { kind: "simulator", api: 1 },
    }),
  });
  const connection = { simulator: join(folder, "winch"), stepped: true, options: { start } };
  const providers = [{ id: "r", robot: join(folder, "r.yaml"), connection }];
  const { runtime, eventsOf } = await runMachine([], { providers });
  const read = (device: string, id = "value") => runtime.state.signal(`r/${device}`, id)?.value;
  await runtime.call("r/lamp", "set", { value: true });
  return {
    read,
    moveBack: () => runtime.call("r/board", "reset"),
    failures: () => eventsOf("controller_failure").map(({ error }) => error),
    async drive(j: number, duration_ms: number) {
      await runtime.call("r/arm", "set_joints", { j });
      await expect.poll(() => read("motor")).toBe(100);
      // The safe state that follows a failure may cut the step short.
      await runtime.call("r/board", "step", { duration_ms }).catch(() => undefined);
    },
  };
}

it.each([
  [0.5, 10, 61.5],
  [-0.5, -10, -61.5],
  [70.5, 10, 72.5],
])("stops a motor that runs away from %s° towards %s°, at %s°", async (start, target, end) => {
  const { read, drive, failures } = await runaway(start);
  await drive(target, 2000);
  await expect.poll(failures).toEqual([expect.stringMatching(/arm\/j was driven to .* -60 to 60/)]);
  expect([read("motor"), read("lamp")]).toEqual([0, false]);
  expect(read("arm", "j")).toBeCloseTo(end);
});

it("lets a joint come back from past its limit, after a failure too", async () => {
  const { read, drive, failures } = await runaway(70.5);
  await drive(10, 100);
  await expect.poll(failures).toHaveLength(1);
  await drive(-10, 500);
  await expect.poll(() => read("arm", "j")).toBeCloseTo(22.5);
  expect([read("motor"), failures().length]).toEqual([100, 1]);
});

it("takes no more targets once a try to come back has gone further out, until it is moved back", async () => {
  const { read, drive, failures, moveBack } = await runaway(59.5);
  for (const count of [1, 2]) {
    await drive(10, 100);
    await expect.poll(failures).toHaveLength(count);
  }
  await expect(drive(10, 100)).rejects.toThrow(/keeps driving it further past its limits/);
  expect([read("motor"), read("arm", "j")]).toEqual([0, expect.closeTo(63.5)]);

  await moveBack();
  await drive(10, 100);
  await expect.poll(() => read("arm", "j")).toBeCloseTo(10);
});
