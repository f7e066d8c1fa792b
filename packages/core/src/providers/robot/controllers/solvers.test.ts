import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { tempFolder } from "../../../../../../test/support/files.js";
import { readRobotFile } from "../../../robot/file/read-robot-file.js";
import { robotFile, serveRobot } from "../testing/robots.js";

const arm = (controller: string) => `limbs:
  - name: arm
    root: { x: 10 }
    controller: ${controller}
    links:
      - { name: base, dh: [{ a: 100 }], limits: [-60, 60] }
      - { name: elbow, dh: [{ a: 50 }] }`;
const TARGET = { x: 110, y: 50, z: 0 };

function solving(script: string, timeoutMs = 30_000) {
  const head = arm(`{ script: ./ik.mjs, timeout_ms: ${timeoutMs}, args: { bend: -60 } }`);
  return serveRobot(robotFile(head, ["name: motor, type: analog_out"], { "ik.mjs": script }));
}

describe("a limb's own solver", () => {
  it("replaces the default, and is refused what is wrong or out of bounds", async () => {
    const { call, read } = await solving(`export default ({ target, args, inverse }) => {
      return [inverse(target.z ? { x: 150, y: 0, z: 0 } : target, [40, args.bend]), undefined, [61, 0], [0, 0]][target.z];
    }`);
    await call("arm", "move_tip", TARGET);
    const bentBack = { base: expect.closeTo(53.13), elbow: expect.closeTo(-90) };
    expect(await read("arm")).toMatchObject(bentBack);
    for (const [z, message] of [
      [1, /has no answer/],
      [2, /needs arm\/base at 61/],
      [3, /70.774 mm away/],
    ]) {
      await expect(call("arm", "move_tip", { ...TARGET, z })).rejects.toMatchObject({
        message: expect.stringMatching(message),
        details: { code: "TARGET_UNREACHABLE" },
      });
    }
    await expect(call("arm", "move_tip", { x: 185, y: 0, z: 0 })).rejects.toMatchObject({
      details: { code: "TARGET_UNREACHABLE", distanceMm: expect.stringMatching(/^(25|24\.999)/) },
    });
    expect(await read("arm")).toMatchObject(bentBack);
  });

  it.each([
    ["throw new Error('no idea')", /no idea.*ik.mjs:1/, 30_000],
    ["for (;;);", /no answer within 1500 ms/, 1500],
    ["return [NaN, 0]", /expected 2 finite numbers, found \[NaN, 0\]/, 30_000],
  ])("that does %s makes the robot safe, and is tried afresh", async (body, message, timeoutMs) => {
    const { call, read } = await solving(
      `export default ({ target }) => { if (target.z) { ${body} } return [0, 90]; }`,
      timeoutMs,
    );
    await call("motor", "set", { value: 50 });
    await expect(call("arm", "move_tip", { ...TARGET, z: 1 })).rejects.toMatchObject({
      message: expect.stringMatching(message),
      details: { code: "CONTROLLER_FAILED" },
    });
    expect(await read("motor")).toEqual({ value: 0 });
    await call("arm", "move_tip", TARGET);
    expect(await read("arm")).toMatchObject({ elbow: 90 });
  });

  it("that answers after a stop moves nothing", async () => {
    const files = {
      "ik.mjs": `import { existsSync, writeFileSync } from "node:fs";
      export default ({ args }) => { writeFileSync(args.at + ".asked", ""); while (!existsSync(args.at)); return [0, 90]; }`,
    };
    const at = join(tempFolder(), "go");
    const head = arm(JSON.stringify({ script: "./ik.mjs", timeout_ms: 30_000, args: { at } }));
    const { call, read } = await serveRobot(robotFile(head, [], files));
    const move = call("arm", "move_tip", TARGET).catch((error) => error.details.code);
    await expect.poll(() => existsSync(`${at}.asked`)).toBe(true);
    await call("board", "safe_state");
    writeFileSync(at, "");
    expect(await move).toBe("MADE_SAFE");
    expect(await read("arm")).toMatchObject({ elbow: 0 });
  });

  it("fails the load if it is missing or is no function", async () => {
    await expect(readRobotFile(robotFile(arm("./gone.ts")))).rejects.toThrow(
      /:5:.*there is no file .*gone.ts/,
    );
    await expect(solving("export default 3")).rejects.toMatchObject({ code: "CONTROLLER_FAILED" });
  });
});
