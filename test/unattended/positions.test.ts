import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";
import { outcome, runMachine, withModes } from "../support/machine.js";

const ROVER = { id: "rover", robot: join(repoRoot, "examples/rover/rover.robot.yaml") };
const SIM = { id: "sim0", builtin: "sim" };

const poseQuality = (runtime) => runtime.state.signal("rover/body", "x").quality;
const driveAsScript = (runtime) =>
  outcome(runtime.call("rover/body", "drive", {}, { source: "script" }));

it("a reload that restarts a rover leaves its pose in doubt until it is re-armed", async () => {
  const { runtime } = await runMachine([], { providers: [ROVER] });
  const reload = (...providers) =>
    runtime.reload({ config: { polling: { interval_ms: 20 }, providers } });
  await runtime.call("rover/body", "set_pose", { x: 500 });
  await reload(ROVER, SIM);
  expect(runtime.safety().disarmed).toEqual([]);

  await reload({ ...ROVER, timeout_ms: 20_000 }, SIM);
  expect(runtime.state.signal("rover/body", "x")).toMatchObject({ value: 0, quality: "FAULT" });
  expect(await driveAsScript(runtime)).toBe("DEVICE_DISARMED");
  runtime.rearm();
  await expect.poll(() => poseQuality(runtime)).toBe("OK");
  expect(await driveAsScript(runtime)).toBe("ok");
});

it("a machine does not return to AUTO after a crash that cost a rover its pose", async () => {
  const config = {
    runtime: { resume: true, resume_mode: true },
    providers: [ROVER],
    automation: withModes(),
  };
  const [before, after] = [tempFolder(), tempFolder()];
  const first = await runMachine([], config, { dataDir: before });
  await first.runtime.setMode("MANUAL");
  await first.runtime.setMode("AUTO");
  // A kill would leave this file as it is now.
  await expect
    .poll(() => readFileSync(join(before, "resume.json"), "utf8"))
    .toContain('"wasInAuto":true');
  copyFileSync(join(before, "resume.json"), join(after, "resume.json"));
  await first.runtime.stop();

  const { runtime, logText } = await runMachine([], config, { dataDir: after });
  expect([runtime.mode, poseQuality(runtime)]).toEqual(["IDLE", "FAULT"]);
  expect(logText()).toContain("since the position of rover/body has lost its zero");
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");
  await expect.poll(() => poseQuality(runtime)).toBe("OK");
});
