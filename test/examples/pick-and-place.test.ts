import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ApiClient } from "bowler-sdk/server";
import { expect, it, onTestFinished } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";

const EXAMPLE = join(repoRoot, "examples/pick-and-place");

/** A copy in which time passes only when the test says, so that a stop cannot come too late. */
function steppedCopy() {
  const folder = tempFolder({ "package.json": '{ "type": "module" }' });
  cpSync(EXAMPLE, folder, { recursive: true });
  const config = join(folder, "bowler.yaml");
  writeFileSync(
    config,
    readFileSync(config, "utf8").replace("connection:", "$&\n      stepped: true"),
  );
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(repoRoot, join(folder, "node_modules/bowler-sdk"));
  return folder;
}

function start(folder: string, ...args: string[]) {
  // A stop stays engaged across restarts, so each run has a home of its own.
  const env = { ...process.env, PORT: "0", BOWLER_HOME: tempFolder() };
  const child = spawn(process.execPath, [join(folder, "main.js"), ...args], { env });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (output += chunk));
  return { child, output: () => output, exited: once(child, "close") };
}

async function runToTheEnd() {
  const { output, exited } = start(EXAMPLE);
  expect(await exited, output()).toEqual([0, null]);
  const [x, y, z] = /The cube is at (\S+), (\S+), (\S+) mm/.exec(output()).slice(1).map(Number);
  expect(Math.hypot(x - 190, y - 110)).toBeLessThan(3);
  // The pad's 2 mm, and half of the cube.
  expect(z).toBe(17);
  expect(output()).not.toMatch(/WARN|ERROR/);
}

async function stopWhileCarrying() {
  const { child, output, exited } = start(steppedCopy(), "--watch");
  // Two programs that load their physics at once are slow to start on a busy machine.
  await expect.poll(output, { timeout: 90_000 }).toMatch(/Open \S+/);
  const api = new ApiClient({ url: /Open (\S+)/.exec(output())[1] });
  const events = await api.events({ calls: true, readings: false });
  const read = async (device: string, signal: string) => {
    const { value } = await api.signal(`arm/${device}`, signal);
    return value[value.type];
  };
  const step = (duration_ms: number) => api.call("arm/board", "step", { duration_ms });

  child.stdin.write("\n");
  while ((await read("cube", "z")) < 25) {
    expect(output()).not.toContain("did not finish");
    await step(100);
  }
  expect(await read("arm", "move_state")).toBe("moving");
  await api.emergencyStop();
  await expect.poll(output).toMatch(/The arm did not finish: .* was stopped.*\(MOVE_STOPPED\)/);
  await api.clearEmergencyStop();
  await step(2000);

  // A call that was refused would be among these too.
  const asked = [];
  for await (const { event, data } of events) {
    if (event === "call" && /^(set_joints|move_)/.test(data.function)) asked.push(data.function);
    if (event === "call" && data.args.duration_ms?.double === 2000) break;
  }
  expect(asked).toEqual(["set_joints", "move_tip", "move_tip", "set_joints", "move_through"]);
  await expect.poll(() => read("arm", "move_state")).toBe("stopped");
  expect(Number(await read("arm", "move_id"))).toBe(5);
  expect(await read("gripper_servo", "value")).toBeCloseTo(12 / 0.2);
  expect(await read("cube", "y"), "it has not crossed the wall").toBeLessThan(-30);
  expect(await read("cube", "z"), "it still holds the cube").toBeGreaterThan(24);
  expect(output()).not.toContain("The cube is at");
  child.kill("SIGINT");
  await exited;
}

it("the cube ends up on the pad, and a stop in mid-move rejects the wait and runs no later step", async () => {
  // The first mostly waits, so the two run side by side.
  await Promise.all([runToTheEnd(), stopWhileCarrying()]);
}, 180_000);
