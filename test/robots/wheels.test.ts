// What a runtime adds to wheels: leases, stops and controllers.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { repoRoot, tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { bowlerRobot } from "./command-line.js";

const FILE = join(repoRoot, "examples/rover/rover.robot.yaml");
const ROVER = parse(readFileSync(FILE, "utf8"));
const FAR = { speed: 150, duration_ms: 60_000 };

async function run(body = {}, files = {}) {
  const spec = { ...ROVER, obstacles: [], body: { ...ROVER.body, ...body } };
  const robot = join(tempFolder({ "r.json": JSON.stringify(spec), ...files }), "r.json");
  const { runtime } = await runMachine([], {
    runtime: { heartbeat_timeout_ms: 30_000 },
    providers: [{ id: "r", robot }],
  });
  return {
    runtime,
    lease: (device: string) =>
      runtime.leases.acquire(`r/${device}`, { holder: "pilot", durationMs: 60_000 }).token,
    call: (device: string, name: string, args = {}, lease?: string) =>
      outcome(runtime.call(`r/${device}`, name, args, { lease })),
    powers: () =>
      ["left", "right"].map((side) => runtime.state.signal(`r/${side}_motor`, "value").value),
  };
}

it("a lease on the body covers its motors, and one on a motor keeps others from driving", async () => {
  const { runtime, lease, call, powers } = await run();
  const ofMotor = lease("right_motor");
  expect(await call("body", "drive", FAR)).toBe("LEASE_HELD");
  expect(() => lease("body")).toThrow(/pilot/);
  runtime.leases.release(ofMotor);

  const ofBody = lease("body");
  for (const motor of ["left_motor", "right_motor"])
    expect(await call(motor, "set", { value: 9 })).toBe("LEASE_HELD");
  expect(await call("body", "set_pose")).toBe("LEASE_HELD");
  expect(await call("body", "drive", FAR, ofBody)).toBe("ok");
  await expect.poll(powers).toEqual([50, 50]);
  runtime.leases.renew(ofBody, 1);
  await expect.poll(powers).toEqual([0, 0]);
});

it("nothing drives after an emergency stop has been cleared", async () => {
  const { runtime, call, powers } = await run();
  const read = (device: string, id: string) => runtime.state.signal(`r/${device}`, id).value;
  await call("body", "drive", FAR);
  await expect.poll(powers).toEqual([50, 50]);
  expect(await runtime.emergencyStop()).toMatchObject({ achieved: true, uncovered: [] });
  expect(await call("body", "drive", FAR)).toBe("EMERGENCY_STOP");
  await runtime.clearEmergencyStop();
  await expect.poll(() => read("body", "driving")).toBe(false);
  const [x, time] = [read("body", "true_x"), read("board", "time_ms")];
  await expect.poll(() => read("board", "time_ms")).toBeGreaterThan(time + 200);
  expect([powers(), read("body", "true_x")]).toEqual([[0, 0], x]);
});

it("an export says that it leaves the wheels out", async () => {
  const { stderr } = await bowlerRobot(tempFolder(), "export", FILE);
  expect(stderr).toMatch(/no place for body.wheels/);
});

it("the body's controller drives under the lease of whoever holds the body", async () => {
  const script = `export default ({ robot }) => () => robot.call("body", "drive", { speed: 60 });`;
  const controller = { script: "./loop.ts", timeout_ms: 30_000 };
  const { lease, call, powers } = await run({ controller }, { "loop.ts": script });
  expect(await call("body", "start", {}, lease("body"))).toBe("ok");
  await expect.poll(powers).toEqual([20, 20]);
  await call("body", "safe_state");
  await expect.poll(powers).toEqual([0, 0]);
});
