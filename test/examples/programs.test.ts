import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import { repoRoot } from "../support/files.js";

it.each([
  ["heater", /^3[3-6]\.\d °C +heater off$/m],
  ["incubator", /^2\d\.\d °C +setpoint 37\.0 °C +power 100\.0%$/m],
  ["hexapod", /^The body is at x ([4-9]\d|\d{3}) mm/m],
])("the %s is at work after its one command, and ends on Ctrl-C", async (name, line) => {
  const env = { ...process.env, PORT: "0" };
  const child = spawn(process.execPath, [`examples/${name}/main.js`], { cwd: repoRoot, env });
  onTestFinished(() => void child.kill("SIGKILL"));
  const exited = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (output += chunk));

  await expect.poll(() => output).toMatch(line);
  child.kill("SIGINT");
  expect(await exited).toEqual([0, null]);
  expect(output).not.toContain("ERROR");
});
