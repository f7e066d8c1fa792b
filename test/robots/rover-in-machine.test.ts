import { join } from "node:path";
import { discoverDevices } from "bowler-sdk";
import { generateTypes } from "bowler-sdk/server";
import { startTestRuntime } from "bowler-sdk/testing";
import { expect, it } from "vitest";
import { typeErrors } from "../support/compile.js";
import { repoRoot, tempFolder } from "../support/files.js";

const ROVER = { id: "rover", robot: join(repoRoot, "examples/rover/rover.robot.yaml") };
const APPROACH = {
  id: "approach",
  input: "rover/sonar/value",
  acting: "reverse",
  output: { device_handle: "rover/body", function_name: "drive", arg: "speed", max: 100 },
  pid: { kp: 2 },
  setpoint: 200,
};

it("a regulator keeps a rover driving while its output stays the same", async () => {
  await using machine = await startTestRuntime({
    config: { polling: { interval_ms: 100 }, providers: [ROVER], regulators: [APPROACH] },
  });
  await machine.advance(3000);
  expect(machine.state.signal("regulators/approach", "output").value).toBe(100);
  expect(machine.state.signal("rover/body", "x").value).toBeGreaterThan(280);
});

const PROGRAM = `
import type { TypedScriptContext } from "bowler-sdk";
import { ApiClient } from "bowler-sdk/client";
import type { Machine } from "./machine.js";

export default async function ({ call, robot, state }: TypedScriptContext<Machine>) {
  const { results } = await call("rover/body", "drive", { speed: 100, duration_ms: 300 });
  const numbers: (number | undefined)[] = [
    results.speed,
    robot?.signal("sonar", "value")?.value,
    state.signal("derived/values", "gap")?.value,
  ];
  await robot?.call("body", "set_pose");
  await call("regulators/approach", "set_gains", { kp: numbers[0] });
  await new ApiClient<Machine>({ url: "" }).call("rover/body", "set_pose", { heading: 90 });
  // @ts-expect-error
  await call("rover/body", "drive", { sped: 100 });
  // @ts-expect-error
  await call("regulators/approach", "set_band", { band: 1 });
  // @ts-expect-error Only a simulator knows where the body really is.
  state.signal("rover/body", "true_x");
}`;

it("the types of a real rover have its wheels and regulators, and nothing of a simulator", async () => {
  const devices = await discoverDevices({
    config: {
      runtime: { data_dir: tempFolder() },
      providers: [{ ...ROVER, connection: { serial: join(tempFolder(), "no-such-port") } }],
      derived: [{ id: "gap", from: "rover/sonar/value", expression: "value - 20" }],
      regulators: [APPROACH],
    },
  });
  const folder = tempFolder({
    "machine.d.ts": await generateTypes(devices),
    "program.ts": PROGRAM,
    "package.json": '{"type":"module"}',
  });
  expect(typeErrors([join(folder, "program.ts")])).toEqual([]);
});
