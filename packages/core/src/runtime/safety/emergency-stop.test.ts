import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { tempFolder } from "../../../../../test/support/files.js";
import { codeOf, modes, startRig } from "../../app/testing/rig.js";

const LEAVE_ALONE = { safety: { on_startup: "leave" } };

it("adds no calls for a button that is hammered", async () => {
  const { runtime, provider } = await startRig();
  await Promise.all([runtime.emergencyStop(), runtime.emergencyStop(), runtime.emergencyStop()]);
  expect(provider.take()).toEqual(["a.safe_state()"]);
  await runtime.emergencyStop();
  expect(provider.take()).toEqual(["a.safe_state()"]);
});

it("holds from before the first device, and enters FAULT once the start is over", async () => {
  const prepare = (runtime) => runtime.emergencyStop({ reason: "early" });
  const { runtime, atStart } = await startRig(
    undefined,
    { ...modes(), ...LEAVE_ALONE },
    { prepare },
  );
  expect(atStart).toEqual(["a.safe_state()"]);
  expect([runtime.mode, runtime.safety().latch.reason]).toEqual(["FAULT", "early"]);
});

it("lets a stop that comes during the clearing win", async () => {
  const { runtime, call } = await startRig();
  await runtime.emergencyStop();
  const cleared = codeOf(runtime.clearEmergencyStop());
  await runtime.emergencyStop();

  expect(await cleared).toBe("EMERGENCY_STOP");
  expect(await call("a", "start")).toBe("EMERGENCY_STOP");
  expect(existsSync(join(runtime.dataDir, "stop-latch.json"))).toBe(true);
});

describe("the stored latch", () => {
  it("keeps the first reason, and goes when the stop is cleared", async () => {
    const { runtime, clock } = await startRig();
    const file = join(runtime.dataDir, "stop-latch.json");
    await runtime.emergencyStop({ reason: "first" });
    await runtime.emergencyStop({ reason: "second" });

    const stored = JSON.parse(readFileSync(file, "utf8"));
    expect(stored).toEqual({ version: 1, at: clock.wall(), reason: "first" });
    await runtime.clearEmergencyStop();
    expect(existsSync(file)).toBe(false);
  });

  it.each([
    ['{"version":1,"at":5,"reason":"smoke"}', "smoke"],
    ['{"version":1,"at":5,"reason":""}', /^$/],
    ['{"version":2}', "of an unknown form"],
    ["", "is unreadable"],
  ])("holds at the next start, even as %j", async (content, reason) => {
    const dataDir = tempFolder({ "stop-latch.json": content });
    const { runtime, atStart, call } = await startRig(undefined, LEAVE_ALONE, { dataDir });

    expect(runtime.safety().latch.reason).toMatch(reason);
    expect(atStart).toEqual(["a.safe_state()"]);
    expect(await call("a", "start")).toBe("EMERGENCY_STOP");
  });

  it("is not needed for the stop to hold, or to be cleared", async () => {
    const { runtime, provider, call } = await startRig();
    rmSync(runtime.dataDir, { recursive: true });
    writeFileSync(runtime.dataDir, "a file where the folder was");

    expect(await runtime.emergencyStop()).toMatchObject({ achieved: true, latchSaved: false });
    expect(await call("a", "start")).toBe("EMERGENCY_STOP");
    await runtime.clearEmergencyStop();
    await call("a", "start");
    expect(provider.take()).toEqual(["a.safe_state()", "a.start()"]);
    rmSync(runtime.dataDir);
    mkdirSync(runtime.dataDir);
  });
});
