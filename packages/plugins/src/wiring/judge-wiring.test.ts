import { expect, it } from "vitest";
import { judgeWiring } from "./judge-wiring.js";

const device = { label: "Board", pins: [] };
const pair = (lengths: object) =>
  ["a", "b"].map((name) => ({
    name,
    typeId: 12,
    pins: [],
    sendLength: 0,
    receiveLength: 0,
    frame: "arm",
    ...lengths,
  }));

it.each(["sendLength", "receiveLength"])("holds a limb's %s to one frame", (key) => {
  expect(judgeWiring(device, pair({ [key]: 30 }))).toEqual([]);
  expect(judgeWiring(device, pair({ [key]: 31 }))).toEqual([
    { resources: ["a", "b"], message: expect.stringContaining("need 62 bytes where it holds 61") },
  ]);
});
