import { describe, expect, it } from "vitest";
import { planRobotFile } from "../load-robot.js";
import { findLocalPlugin } from "../plan/robot-plugins.js";
import { pluginFiles, robotFile, UNO } from "../testing/robots.js";

const MEGA = UNO.replace("uno", "mega");
const plan = (...args: Parameters<typeof robotFile>) =>
  planRobotFile(robotFile(...args), findLocalPlugin);
const typeWith = (firmware?: object) =>
  `{ id: 100, sendLength: 0, receiveLength: 1, pinCounts: [0], pinNeeds: () => [],
     firmware: ${JSON.stringify(firmware)}, configure: () => ({ codec: () => ({}) }) }`;
const pluginOf = (types: string) =>
  pluginFiles("resource", `export default { types: { ${types} } };`);

describe("checking a robot's drivers", () => {
  it.each([
    [UNO, { portable: "" }, false],
    [MEGA, { portable: "" }, false],
    [UNO, { avr: "int x = PINB;" }, false],
    [MEGA, { avr: "int x = PINB;" }, true],
    [MEGA, { avr: "// not PINB" }, false],
    [MEGA, { avr: "int x = PINB;", atmega2560: "int x = PINL;" }, false],
    [UNO, { atmega2560: "" }, true],
    [UNO, { samd: "" }, true],
    [UNO, undefined, true],
  ])("on %s with %j warns: %s", async (device, firmware, warns) => {
    const { warnings } = await plan(
      device,
      ["name: t, plugin: ./resource"],
      pluginOf(`tilt: ${typeWith(firmware)}`),
    );
    const warning = {
      message: expect.stringMatching(
        /^the type tilt has no driver that suits the Arduino .*\(avr, atmega/,
      ),
      location: expect.objectContaining({ line: 4 }),
    };
    expect(warnings).toEqual(warns ? [warning] : []);
  });

  it("refuses two types of one id, if one cannot be given another", async () => {
    const files = pluginOf(`a: ${typeWith({ portable: "" })}, b: ${typeWith()}`);
    const resources = ["a", "b"].map((name) => `name: ${name}, type: ${name}, plugin: ./resource`);
    await expect(plan(UNO, resources, files)).rejects.toMatchObject({
      code: "RESOURCES_INVALID",
      message: expect.stringContaining("a and b have different types with the id 100"),
    });
  });

  it("refuses an encoder on a Mega's pin that cannot interrupt, and names those that can", async () => {
    await expect(plan(MEGA, ["name: wheel, type: encoder, pins: [2, 4]"])).rejects.toThrow(
      /wheel is on pin 4, which cannot interrupt the chip; it can use 2, 3, 10, 11/,
    );
  });
});
