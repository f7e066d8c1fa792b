import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import { describe, expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../../../../../../test/support/files.js";
import { MAX_OBSTACLES } from "../../../model/shapes/collision-keys.js";
import { CollisionChecker } from "./collision-checker.js";
import { boxCorners, objOf, pathOf, PLANAR, planOf } from "./testing/scenes.js";

const CUBE = objOf(boxCorners(10, 10, 10));
const POST = { name: "post", sphere: { radius: 5 }, pose: { y: 150, z: 50 } };
const SWING = pathOf([
  [0, 0],
  [120, 0],
]);

async function checkerOf(obstacles: object[], files = {}) {
  const threads: Worker[] = [];
  const note = (thread: Worker) => threads.push(thread);
  process.on("worker", note);
  const plan = await planOf(`${PLANAR}\nobstacles: ${JSON.stringify(obstacles)}`, files);
  const checker = new CollisionChecker(plan, plan.collisions);
  onTestFinished(async () => {
    process.off("worker", note);
    await checker.close();
  });
  await checker.load();
  return {
    checker,
    threads,
    folder: join(plan.file, ".."),
    set: (obstacle: object) => checker.setObstacle(JSON.stringify(obstacle)),
    names: () => JSON.parse(checker.obstaclesJson).map(({ name }) => name),
  };
}

it("starts no thread until there is something to check, and follows each change", async () => {
  const { checker, threads, set, names } = await checkerOf([]);
  await checker.check(SWING);
  expect([checker.isActive, checker.obstaclesJson, threads]).toEqual([false, "[]", []]);

  const heard: unknown[] = [];
  checker.onChange(
    async () => void heard.push(await checker.check(SWING).catch(({ details }) => details.other)),
  );
  expect(await set(POST)).toBe("post");
  await expect(checker.check(SWING)).rejects.toMatchObject({
    code: "COLLISION",
    message: "arm/elbow would touch post at (5, 149.6, 50) mm, 71 ms into the move",
    details: { part: "arm/elbow", other: "post", x: 5, y: 149.6, z: 50, timeMs: 71 },
  });
  expect([await set({ plane: {} }), await set({ plane: {} })]).toEqual(["plane", "plane_2"]);
  await set({ ...POST, pose: { y: -150 } });
  await checker.removeObstacle("plane");
  expect(names()).toEqual(["post", "plane_2"]);
  expect(heard).toEqual(["post", "post", "post", undefined, undefined]);
  expect(threads).toHaveLength(1);
});

it("refuses the move that its thread dies on, and checks the next in a new one", async () => {
  const { checker, threads, set } = await checkerOf([{ plane: {} }]);
  await set(POST);
  const free = pathOf([
    [0, 0],
    [-20, 0],
  ]);
  threads[0].postMessage = () => void threads[0].terminate();
  await expect(checker.check(free)).rejects.toMatchObject({
    code: "COLLISION",
    message: "the move of arm could not be checked for collisions: it ended its thread",
  });
  await expect(checker.check(SWING)).rejects.toMatchObject({ details: { other: "post" } });
  await checker.check(free);

  await checker.close();
  await expect(checker.check(free)).rejects.toMatchObject({ code: "COLLISION" });
  expect(threads).toHaveLength(2);
});

describe("a change that is refused", () => {
  it("names the cause, and leaves the obstacles as they were", async () => {
    const { checker, set, names } = await checkerOf([POST], { "bad.stl": "not a mesh" });
    const refusals = [
      [() => checker.setObstacle("{"), "INVALID_ARGUMENT", /not JSON/],
      [() => checker.setObstacle("null"), "INVALID_ARGUMENT", /expected a mapping/],
      [() => checker.setObstacle(" ".repeat(5000)), "INVALID_ARGUMENT", /more than 4096/],
      [() => set({ name: "post" }), "INVALID_ARGUMENT", /exactly one of box, .*plane/],
      [() => set({ ...POST, poze: {} }), "INVALID_ARGUMENT", /poze: unknown key.*"pose"/],
      [() => set({ ...POST, sphere: { radius: -1 } }), "INVALID_ARGUMENT", /sphere.radius/],
      [() => set({ ...POST, name: "body" }), "INVALID_ARGUMENT", /a part of the robot/],
      [() => set({ name: "post", mesh: "gone.stl" }), "MESH_NOT_FOUND", /obstacle post.*gone.stl/],
      [() => set({ name: "post", mesh: "bad.stl" }), "MESH_INVALID", /obstacle post.*bad.stl/],
      [() => checker.removeObstacle("pots"), "INVALID_ARGUMENT", /no obstacle "pots".*"post"/],
    ];
    for (const [change, code, message] of refusals)
      await expect(change()).rejects.toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    expect(names()).toEqual(["post"]);
    await expect(checker.check(SWING)).rejects.toMatchObject({ details: { other: "post" } });

    for (let count = 1; count < MAX_OBSTACLES; count++) await set({ plane: {} });
    await expect(set({ plane: {} })).rejects.toThrow(/128 obstacles already/);
    expect(await set(POST)).toBe("post");
  });

  it("is one with a mesh outside the robot's folder, unless the file lists that", async () => {
    const outside = tempFolder({ "listed.obj": CUBE, "private.obj": CUBE });
    const listed = { name: "crate", mesh: join(outside, "listed.obj") };
    const { checker, folder, set } = await checkerOf([listed], { "..own.obj": CUBE });
    symlinkSync(outside, join(folder, "link"), "junction");
    for (const mesh of [
      join(outside, "private.obj"),
      join(outside, "gone.obj"),
      "../x.obj",
      "link/private.obj",
    ])
      await expect(set({ mesh })).rejects.toThrow(/outside the robot file's folder/);
    await expect(set({ mesh: `file://${join(outside, "private.obj")}` })).rejects.toMatchObject({
      code: "MESH_NOT_FOUND",
    });

    await set({ ...listed, pose: POST.pose });
    await expect(checker.check(SWING)).rejects.toMatchObject({ details: { other: "crate" } });
    const own = { name: "crate", mesh: "..own.obj", pose: { y: 250, z: 50 } };
    await set(own);
    await checker.check(SWING);
    writeFileSync(join(folder, own.mesh), objOf(boxCorners(10, 120, 10)));
    await set(own);
    await expect(checker.check(SWING)).rejects.toMatchObject({ details: { other: "crate" } });
  });
});
