import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import { expect, it } from "vitest";
import { describeWith, samplePath, samples } from "../../../../../../test/support/needs.js";
import { planRobotFile } from "../load-robot.js";
import { findLocalPlugin } from "../plan/robot-plugins.js";
import { Scene } from "./scene.js";
import { pathOf } from "./testing/scenes.js";

describeWith([samples], "the SO-101", () => {
  it("is free at zero, and meets itself and the table when it folds", async () => {
    const file = samplePath("urdf/so101/so101_new_calib.urdf");
    const { description } = await planRobotFile(file, findLocalPlugin);
    const scene = new Scene({ ...description, selfCollision: true, ignoredPairs: [] });
    const zero = [0, 0, 0, 0, 0, 0];
    const limb = description.limbs[0].name;
    const to = (...joints: number[]) => scene.firstContact(pathOf([zero, joints], { limb }));
    await scene.use([]);
    expect(scene.firstContact(pathOf([zero], { limb }))).toBeUndefined();
    expect(to(100, -30, 20, 40, 150, 90)).toBeUndefined();
    expect(to(0, 0, 96, 94, 0, 0)).toMatchObject({
      part: "arm/wrist_roll",
      other: "arm/shoulder_pan",
      isDeeper: false,
    });

    await scene.use([{ name: "table", kind: "plane", pose: IDENTITY }]);
    expect(to(100, -30, 20, 40, 150, 90)).toBeUndefined();
    expect(to(0, 90, 0, 0, 0, 0)).toMatchObject({
      other: "table",
      point: { z: expect.closeTo(0, 0) },
    });
  });
});
