import { join } from "node:path";
import { BowlerError, describeRobot } from "bowler-sdk";
import { expect, it } from "vitest";
import { poseAt, swing } from "../../examples/leader-follower/hand.js";
import { retryIfLate } from "../../examples/leader-follower/retry.js";
import { playBack, teach } from "../../examples/leader-follower/teach.js";
import { run, serve, socat, writesIn } from "../servos/support.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { describeWith } from "../support/needs.js";
import { run as runProgram } from "../support/registry.js";

const folder = join(repoRoot, "examples/leader-follower");
const STEPS_PER_DEGREE = 4095 / 360;

describeWith([socat], "the leader and its follower", () => {
  it("the follower joins the leader without a jump, copies it, and plays the motion back", async () => {
    // The program mostly waits, so it runs beside its parts.
    const program = runProgram(process.execPath, [
      join(folder, "main.js"),
      join(tempFolder(), "all.mcap"),
    ]);
    program.catch(() => undefined);
    const robot = join(folder, "arm.robot.yaml");
    const description = await describeRobot(robot);
    const [leader, follower] = [await serve(description), await serve(description)];
    const { runtime } = await run([
      ["leader", robot, { serial: leader.port }],
      ["follower", robot, { serial: follower.port }],
    ]);
    const file = join(tempFolder(), "motion.mcap");
    const turn = follower.servo("turn_servo");
    /** The goals of the turn and the lift since the last call, in degrees. */
    const goals = () => {
      const writes = writesIn(follower.takePackets()).filter(({ address }) => address === 42);
      return [1, 2].map((id) =>
        writes
          .filter((write) => write.id === id)
          .map(({ value }) => (value - 2047) / STEPS_PER_DEGREE),
      );
    };
    poseAt(leader, 0);
    await expect.poll(() => runtime.state.signal("leader/arm", "turn")?.value).toBeCloseTo(-40, 0);

    const began = performance.now();
    await teach(runtime, description.limbs[0], file, async () => {
      // 40° at 60°/s. A busy machine can only make it slower.
      expect(performance.now() - began).toBeGreaterThan(500);
      expect(goals()[0][0]).toBe(0);
      await swing(leader);
      await expect.poll(() => turn.angle).toBeCloseTo(30, 0);
    });
    expect(turn.largestJump).toBe(0);
    expect(
      writesIn(leader.packets).filter(({ address, value }) => address !== 40 || value !== 0),
    ).toEqual([]);

    goals();
    poseAt(leader, 0.5);
    await playBack(runtime, description.limbs[0], file);
    await expect.poll(() => turn.angle).toBeCloseTo(30, 0);
    const [turns, lifts] = goals();
    expect(Math.min(...turns)).toBeLessThan(-36);
    expect(Math.min(...lifts)).toBeLessThan(-25);
    expect(follower.servo("grip_servo").angle).toBeCloseTo(5, 0);
    expect((await program).stdout).toMatch(/Played it back. The follower's turn is at (29|30)°/);
  });

  it("a step is tried again after a late reply, and never after the stop", async () => {
    const robot = join(folder, "arm.robot.yaml");
    const bus = await serve(robot);
    const { runtime } = await run([["follower", robot, { serial: bus.port }]]);
    let attempts = 0;
    const step = async () => {
      if (++attempts === 1) throw new BowlerError("JOINT_NOT_MEASURED", "no fresh reading");
      await runtime.call("follower/arm", "set_joints", { turn: 10 });
    };
    await retryIfLate(step);
    await expect.poll(() => bus.servo("turn_servo").angle).toBeCloseTo(10, 0);

    await runtime.emergencyStop();
    const before = attempts;
    await expect(retryIfLate(step)).rejects.toThrow(/stop/i);
    expect(attempts).toBe(before + 1);
  });
});
