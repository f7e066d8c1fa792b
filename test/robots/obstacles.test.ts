import { join } from "node:path";
import { checkFile, startRuntime } from "bowler-sdk";
import { expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../support/files.js";
import { bowlerRobot } from "./command-line.js";

const KINEMATIC = "@bowler-sdk/bowler-plugin-simulator-kinematic";
const WEDGE = "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf 1 2 3\nf 1 2 4\n";
const ARM =
  "name: r\nlimbs: [{ name: arm, root: { z: 50 }, links: [{ name: rod, dh: [{ a: 100 }] }] }]";

function project(ofRobot: string, ofConnection = "", ofProvider = "") {
  const connection = `{ simulator: "${KINEMATIC}", ${ofConnection} }`;
  const folder = tempFolder({
    "bowler.yaml": `providers:\n  - { id: r, robot: robots/r.yaml, connection: ${connection}, ${ofProvider} }`,
    "wedge.obj": WEDGE,
    "robots/r.yaml": `${ARM}\n${ofRobot}`,
    "robots/wedge.obj": WEDGE,
  });
  return { folder, config: join(folder, "bowler.yaml"), robot: join(folder, "robots/r.yaml") };
}

it("a runtime has the obstacles of both files and of programs, and body stays no actuator", async () => {
  const { folder, config } = project(
    "obstacles: [{ mesh: wedge.obj }, { name: floor, plane: {} }]",
    "obstacles: [{ mesh: wedge.obj, pose: { x: 300 }, color: [1, 0, 0] }]",
  );
  const warnings: string[] = [];
  const runtime = await startRuntime({
    config,
    dataDir: tempFolder(),
    log: ({ level, message }) => void (level === "warn" && warnings.push(message)),
  });
  onTestFinished(() => runtime.stop());
  const listed = () => JSON.parse(runtime.state.signal("r/body", "obstacles").value);
  const pose = { x: 0, y: 0, z: 0, qw: 1, qx: 0, qy: 0, qz: 0 };
  const mesh = { kind: "mesh", scale: { x: 1, y: 1, z: 1 } };
  const ofFiles = [
    { ...mesh, name: "mesh", file: join(folder, "robots/wedge.obj"), pose },
    { name: "floor", kind: "plane", pose },
    {
      ...mesh,
      name: "mesh_2",
      file: join(folder, "wedge.obj"),
      pose: { ...pose, x: 300 },
      color: [1, 0, 0, 1],
    },
  ];
  expect(listed()).toEqual(ofFiles);
  expect(runtime.device("r/body").functions.map(({ id, name }) => [id, name])).toEqual([
    [1, "describe"],
    [1001, "set_obstacle"],
    [1002, "remove_obstacle"],
  ]);

  const post = { name: "post", sphere: { radius: 5 }, pose: { y: 50, z: 50 } };
  await runtime.call("r/body", "set_obstacle", { obstacle: JSON.stringify(post) });
  await runtime.call("r/body", "remove_obstacle", { name: "floor" });
  expect(listed().map(({ name }) => name)).toEqual(["mesh", "mesh_2", "post"]);
  await expect(runtime.call("r/arm", "set_joints", { rod: 120 })).rejects.toMatchObject({
    code: "COLLISION",
    details: { part: "arm/rod", other: "post" },
  });
  expect(warnings).toEqual([]);

  process.kill(runtime.providers()[0].pid, "SIGKILL");
  await expect.poll(listed).toEqual(ofFiles);
});

it("an obstacle whose mesh cannot be read fails the load", async () => {
  const { config } = project("", "obstacles: [{ name: crate, mesh: gone.stl }]");
  await expect(startRuntime({ config, dataDir: tempFolder() })).rejects.toThrow(
    /the obstacle crate cannot be checked.*gone.stl was not found/,
  );
  expect((await checkFile(config)).warnings).toMatchObject([
    { location: { key: "providers[0].connection.obstacles[0].mesh" } },
  ]);
});

it("a check names each fault with its place", async () => {
  const { robot } = project(`obstacles:
  - { name: a, mesh: gone.stl }
  - { name: a, plane: {} }
self_collision: { ignore: [[arm/rood, body], [body, body]] }`);
  const { details } = await checkFile(robot).catch((error) => error);
  expect(
    details.faults.map(({ location, message }) => `${location.line} ${location.key}: ${message}`),
  ).toEqual([
    expect.stringMatching(/^4 obstacles\[0\].mesh: there is no file/),
    '5 obstacles[1].name: there is already an obstacle "a"',
    expect.stringMatching(
      /^6 self_collision.ignore\[0\]\[0\]: there is no part "arm\/rood".*"arm\/rod"/,
    ),
    "6 self_collision.ignore[1]: expected two different parts",
  ]);

  const twice = "obstacles: [{ name: a, plane: {} }]";
  await expect(checkFile(project(twice, twice).config)).rejects.toThrow(
    /providers\[0\].connection.obstacles\[0\].name: there is already/,
  );
  await expect(checkFile(project("", "", twice).config)).rejects.toThrow(
    /belongs under a robot's connection/,
  );
});

it("an export says what URDF has no place for", async () => {
  const { folder, robot } = project("obstacles: [{ plane: {} }]\nself_collision: true");
  expect((await bowlerRobot(folder, "export", robot)).stderr).toMatch(
    /for obstacles.*\n.*for self_collision/,
  );
});
