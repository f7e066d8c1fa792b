import { join } from "node:path";
import { serveSimProvider } from "bowler-sdk";
import { buildCad, describeRobot, exportUrdf, importRobot } from "bowler-sdk/robot";
import { jacobian, solveTip, tipPose, tipPoses } from "bowler-sdk/robot";
import { describe, expect, it } from "vitest";
import { tempFolder } from "../support/files.js";

const ORIGIN = { x: 0, y: 0, z: 0, qw: 1, qx: 0, qy: 0, qz: 0 };
const link = (name: string, a: number, kind = "revolute") => ({
  name,
  kind,
  dh: [{ d: 0, theta: 0, a, alpha: 0 }],
});
const arm = { name: "arm", root: ORIGIN, links: [link("base", 100), link("elbow", 50)] };
const finger = { name: "finger", root: ORIGIN, links: [link("knuckle", 5)] };
const robotWith = (parent = { limb: "arm", link: "elbow" }, resources = []) => ({
  name: "rig",
  body: { pose: ORIGIN },
  limbs: [arm, { ...finger, parent }],
  resources,
});
const robot = robotWith();
const bent = { ...arm, links: [link("base", 100, "revolut")] };
const camera = (place: object) => [{ name: "eye", settings: {}, pose: ORIGIN, ...place }];
const point = { x: 100, y: 50, z: 0 };
const close = (values: number[]) => values.map((value) => expect.closeTo(value, 2));

// prettier-ignore
it.each([
  ['rig has no limb "amr"; did you mean "arm"?', () => tipPoses(robot, { amr: [90, 0] })],
  ['rig has no limb "base"; it has arm, finger', () => tipPoses(robot, { base: [90] })],
  ["by limb name, such as { arm: [0, 90] }; found a Map", () => tipPoses(robot, new Map([["arm", [90, 0]]]))],
  ["by limb name, such as { arm: [0, 90] }; found a list", () => tipPoses(robot, [90, 0])],
  ["arm needs 2 finite joint values, found a mapping", () => tipPoses(robot, { arm: { base: 90 } })],
  ["arm needs 2 finite joint values, found a Map", () => jacobian(arm, new Map())],
  ...[tipPoses, exportUrdf].flatMap((use) => [
    ['no limb "arms"; did you mean "arm"?', () => use(robotWith({ limb: "arms", link: "elbow" }))],
    ['arm has no link "elbw"; did you mean "elbow"?', () => use(robotWith({ limb: "arm", link: "elbw" }))],
    ["the kind of arm/base must be one of", () => use({ ...robot, limbs: [bent] })],
  ]),
  ['no limb "fingre"', () => exportUrdf(robotWith(undefined, camera({ limb: "fingre" })))],
  ['no link "bse"', () => exportUrdf(robotWith(undefined, camera({ limb: "arm", link: "bse" })))],
  ['tool, found "revolut"', () => solveTip(bent, point)],
  ['solveTip has no option "nera"; did you mean "near"?', () => solveTip(arm, point, { nera: [0, 90] })],
  ["options of solveTip must be a plain object, found a list", () => solveTip(arm, point, [0, 90])],
  ["options of solveTip must be a plain object, found a Map", () => solveTip(arm, point, new Map())],
  ...["qW", "q_z", "w", "quaternion", "orientation", "yaw", "rz"].map((key) => [
    `a target has no "${key}"; give its orientation as qw, qx, qy and qz`,
    () => solveTip(arm, { ...point, [key]: 1 }),
  ]),
  ['a target has no "qZ"', () => solveTip(arm, { ...point, qw: 0.98, qx: 0, qy: 0, qZ: 0.2 })],
  ["a unit quaternion; its length is 0.97", () => solveTip(arm, { ...point, qw: 0.97 })],
  ['no option "timeout"; did you mean "timeoutMs"?', () => describeRobot("r.yaml", { timeout: 1 })],
  ["found a AbortSignal", () => describeRobot("r.yaml", AbortSignal.abort())],
  ['no option "onprogress"; did you mean "onProgress"?', () => buildCad("r.yaml", { onprogress() {} })],
  ['no option "fromat"; did you mean "format"?', () => importRobot("r.xml", { fromat: "json" })],
  ['format must be yaml or json, found "JSON"', () => importRobot("r.xml", { format: "JSON" })],
  ['importRobot must be a plain object, found "json"', () => importRobot("r.xml", "json")],
  ['serveSimProvider must be a plain object, found "sim.yaml"', () => serveSimProvider("sim.yaml")],
  ['no option "confg"; did you mean "config"?', () => serveSimProvider({ confg: {} })],
  ["put it in the config: { config: { devices } }", () => serveSimProvider({ devices: [] })],
])("refuses, saying: %s", async (message, use) => {
  await expect(async () => use()).rejects.toMatchObject({
    code: "INVALID_ARGUMENT",
    message: expect.stringContaining(message),
  });
});

describe("what only resembles a mistake", () => {
  it("a limb that is left out is at 0, and rides on its parent", () => {
    const { x, y } = tipPoses(robot, { arm: [90, 0] }).finger;
    expect([x, y]).toEqual(close([0, 155]));
  });

  it("joint values may be a typed array", () => {
    const { x, y } = tipPose(arm, Float64Array.of(0, 90));
    expect([x, y]).toEqual(close([100, 50]));
  });

  it.each([
    [
      { name: "cup", vx: 3 },
      { label: "slow", neat: true },
    ],
    [{ qw: 0.7, qz: 0.7 }, {}],
    [{ qw: 0.707, qx: 0, qy: 0, qz: 0.707, yaw: 90 }, {}],
  ])("a target may hold %j, and its options %j", (more, options) => {
    expect(solveTip(arm, { ...point, ...more }, { near: [5, 70], ...options })).toEqual(
      close([0, 90]),
    );
  });

  it("an index may stand in place of the options", async () => {
    const file = join(tempFolder({ "r.yaml": "name: rig" }), "r.yaml");
    expect(await Promise.all([file].map(describeRobot))).toMatchObject([{ name: "rig" }]);
  });
});
