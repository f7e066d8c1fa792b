import { expect, it } from "vitest";
import { describeWith } from "../support/needs.js";
import { cycles, DYNAMIXEL, FEETECH, panTilt, run, serve, SERVO_BUS, socat } from "./support.js";

describeWith([socat], "bus servos in a machine", () => {
  it.each([
    [FEETECH, "sts3215"],
    [DYNAMIXEL, "xl330-m288"],
  ])("%s: after a brown-out, no script moves it until it is re-armed", async (plugin, type) => {
    const file = panTilt(plugin, type);
    const bus = await serve(file, { echo: true });
    const { runtime, logText } = await run([["head", file, { serial: bus.port }]]);
    const [pan, tilt] = [bus.servo("pan"), bus.servo("tilt")];
    await runtime.call("head/arm", "set_joints", { pan: 30, tilt: 20 });
    await expect.poll(() => [pan.position, tilt.position]).toEqual([2388, 2275]);

    tilt.restart();
    tilt.pose(-50);
    await expect.poll(logText).toContain("tilt is lost: servo 20 has restarted");
    await expect.poll(logText).toContain("the hardware is back");
    const byScript = (angle: number) =>
      runtime.call("head/arm", "set_joints", { tilt: angle }, { source: "script" });
    await expect.poll(() => byScript(0).catch(({ code }) => code)).toBe("DEVICE_DISARMED");
    await cycles(bus, 3);
    expect([pan.torque, tilt.torque]).toEqual([true, false]);

    await expect.poll(() => runtime.state.signal("head/arm", "tilt")?.quality).toBe("OK");
    // On a busy machine the simulated servo may answer so late that the move is stopped.
    await expect
      .poll(async () => {
        runtime.rearm();
        if (runtime.state.signal("head/arm", "move_state")?.value !== "moving") await byScript(-40);
        return tilt.angle;
      })
      .toBeCloseTo(-40, 0);
    await runtime.stop();
    expect([pan.torque, tilt.torque, tilt.largestJump]).toEqual([true, true, 0]);
    if (plugin === DYNAMIXEL) expect([pan.register(98), tilt.register(98)]).toEqual([0, 0]);
  });

  it.each([
    [{ servos: { tilt: { missing: true } } }, /tilt.*servo 20 does not answer at 1000000 baud/],
    [{ baud: 115_200 }, /pan.*servo 1 does not answer.*bowler robot scan/],
    [{ servos: { pan: { angel: 3 } } }, /options.servos.pan has no key "angel"/],
  ])("does not start with the options %j", async (options, message) => {
    const connection = { simulator: SERVO_BUS, options };
    await expect(run([["head", panTilt(FEETECH, "sts3215"), connection]])).rejects.toThrow(message);
  });
});
