import { expect, it } from "vitest";
import { outcome, runMachine } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { FEETECH, panTilt, serve, socat } from "./support.js";

describeWith([socat], "alarms on a bus servo's temperature", () => {
  it("stop a warm servo where it stands, and release a hot one by their calls", async () => {
    const robot = panTilt(FEETECH, "sts3215");
    const bus = await serve(robot);
    const [pan, tilt] = [bus.servo("pan"), bus.servo("tilt")];
    const alarm = { signal: "head/tilt/temperature", action: "safe", devices: ["head/tilt"] };
    const release = { device_handle: "head/tilt", function_name: "release" };
    const { runtime } = await runMachine([], {
      runtime: { heartbeat_timeout_ms: 30_000 },
      providers: [{ id: "head", robot, connection: { serial: bus.port }, watchdog_ms: 2500 }],
      alarms: [
        { ...alarm, id: "warm", above: 50 },
        { ...alarm, id: "hot", above: 60, calls: [release] },
      ],
    });
    await runtime.call("head/arm", "hold");
    const move = outcome(runtime.limb("head/arm").moveJoints({ tilt: 60 }, { durationMs: 60_000 }));
    await expect.poll(() => runtime.state.signal("head/arm", "moving")?.value).toBe(true);

    bus.set({ servos: { tilt: { celsius: 55 } } });
    expect(await move).toBe("MOVE_STOPPED");
    expect([pan.torque, tilt.torque]).toEqual([true, true]);

    bus.set({ servos: { tilt: { celsius: 65 } } });
    await expect.poll(() => [pan.torque, tilt.torque]).toEqual([true, false]);
    const byScript = runtime.call("head/arm", "hold", {}, { source: "script" });
    expect(await outcome(byScript)).toBe("ALARM_HOLDS");
  });
});
