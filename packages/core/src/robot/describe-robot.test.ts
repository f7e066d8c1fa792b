import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { repoRoot } from "../../../../test/support/files.js";
import { planRobotFile } from "../providers/robot/load-robot.js";
import { findLocalPlugin } from "../providers/robot/plan/robot-plugins.js";
import { ARM, pluginFiles, robotFile, STANDARD, UNO } from "../providers/robot/testing/robots.js";
import { describeRobot } from "./describe-robot.js";
import { robotJsonSchema } from "./file/schema.js";

const failure = (file: string) =>
  planRobotFile(file, findLocalPlugin).then(
    () => expect.unreachable(),
    (error) => error,
  );
const device = (name: string) => `device: { plugin: "@bowler-sdk/bowler-plugin-device-${name}" }`;

describe("a robot file", () => {
  it("has its JSON Schema published", async () => {
    const published = join(repoRoot, "schemas/robot.schema.json");
    await expect(`${JSON.stringify(robotJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(published);
  });

  it("reads a setting as the type that its plugin declares, however it is quoted", async () => {
    const resources = [
      'name: a, type: servo, pin: 2, settings: { travel: "270.5" }',
      "name: b, type: digital_in, pin: 3, settings: { pull_up: yes }",
      'name: c, type: button, pin: 4, settings: { pull_up: "false" }',
    ];
    const { description } = await planRobotFile(robotFile(UNO, resources), findLocalPlugin);
    expect(description.resources.map(({ settings }) => settings)).toMatchObject([
      { travel: 270.5 },
      { pull_up: true },
      { pull_up: false },
    ]);
  });

  // prettier-ignore
  it.each([
    ["{ default: 1, maximum: 5 }", "{}", /settings\.rate\.maximum should be absent \(the keys are .*max/],
    ["{ default: 1 }", "{ maximum: 5 }", /command\.value\.maximum should be absent/],
    ["{ default: 1 }", "{ max: NaN }", /command\.value\.max should be a number, but is NaN/],
    ["{ default: 1 }", '{ type: "float" }', /command\.value\.type should be one of/],
  ])("is refused for a plugin with the setting %s and the field %s", async (rate, field, message) => {
    const code = `export default { types: { valve: {
      id: 50, sendLength: 1, receiveLength: 0, pinCounts: [1], pinNeeds: () => [["analogOut"]],
      settings: { rate: ${rate} },
      configure: () => ({ command: { value: { type: "number", ...${field} } }, safe: 0, codec() {} }),
    } } };`;
    const valve = "name: v, plugin: ./resource, type: valve, pin: 3";
    const error = await failure(robotFile(UNO, [valve], pluginFiles("resource", code)));
    expect(error).toMatchObject({ location: { line: 4 }, message: expect.stringMatching(message) });
  });

  it("reads a quoted number or boolean as what its key takes", async () => {
    const quoted = ARM.replace(
      "{ a: 50 }]",
      '{ a: "50.5" }], passive: "true", limits: ["-5", "5"]',
    );
    const { description } = await planRobotFile(robotFile(quoted), findLocalPlugin);
    expect(description.limbs[0].links[1]).toMatchObject({
      dh: [{ a: 50.5 }],
      passive: true,
      limits: [-5, 5],
    });
  });

  it.each([
    [ARM.replace("a: 50", 'a: "1,5"'), [], 6, /expected a number, found "1,5"/],
    [ARM.replace("name: arm", "name:\u00a0arm"), [], 3, /no-break space/],
    [`// the arm\n${ARM}`, [], 2, /cannot begin with \/\//],
    ["body: { controller: { script: ./robot.yaml, rate_hz: 0 } }", [], 2, /rate_hz/],
    ["body: { controller: { script: ./robot.yaml, commands: { sense: {} } } }", [], 2, /already/],
    [
      ARM.replace("a: 50 }]", "a: 50 }], controller: { script: ./robot.yaml, drives: [m] }"),
      [],
      6,
      /no resource "m"/,
    ],
    [ARM.replace("limits", "limit"), [], 5, /unknown key; did you mean "limits"/],
    [ARM.replace("-60, 60", "60, -60"), [], 5, /lower limit must come first/],
    [ARM.replace("a: 50", "a: .nan"), [], 6, /expected a number/],
    [ARM.replace("elbow", "base"), [], 6, /already has a link named "base"/],
    [ARM.replace("elbow", "tip_x"), [], 6, /another meaning/],
    [ARM.replace("arm", "board"), [], 3, /already the name of a device of every robot/],
    [ARM, ["name: arm"], 8, /already the name of limbs\[0\]/],
    [ARM, ["name: s, attach: arm/bse"], 8, /did you mean "arm\/base"/],
    [ARM, ["name: s, offset: 3"], 8, /applies only to a resource that drives/],
    [ARM, ["name: s, pin: 3, pins: [3]"], 8, /not both/],
    ["body: { pose: { qw: 0 } }", [], 2, /unit quaternion/],
    ["version: 2", [], 2, /expected 1/],
    [`device: { plugin: "${STANDARD}" }`, [], 2, /starts with bowler-plugin-device-/],
  ])("is refused with a line: %#", async (head, resources, line, message) => {
    expect(await failure(robotFile(head, resources))).toMatchObject({
      code: "ROBOT_INVALID",
      location: { line },
      message: expect.stringMatching(message),
    });
  });
});

describe("step 1", () => {
  it.each([
    [device("nothing"), "PLUGIN_NOT_FOUND", /neither bundled nor installed/],
    [device("arduino@^9"), "PLUGIN_VERSION_MISMATCH", /outside the range \^9/],
    [device("arduino"), "UNKNOWN_PLUGIN_TYPE", /several types; give one of uno, nano/],
    [UNO.replace("uno }", "nanu }"), "UNKNOWN_PLUGIN_TYPE", /did you mean "nano"/],
    ["toolchain: { plugin: ./nowhere }", "PLUGIN_NOT_FOUND", /nowhere/],
  ])("fails for %s", async (head, code, message) => {
    const error = await failure(robotFile(head));
    expect(error).toMatchObject({ code, location: { line: 2 }, details: { step: "plugins" } });
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/step 1, loading the plugins/);
  });
});

describe("step 2", () => {
  const servos = (pins: number[]) => pins.map((pin) => `name: s${pin}, type: servo, pin: ${pin}`);

  // prettier-ignore
  it.each([
    [UNO, ["name: a, type: servo, pin: 14", "name: b, type: analog_in, pin: A0"], "a and b are both on pin A0"],
    [UNO, ["name: a, type: encoder, pins: [2, 2]"], "a uses pin 2 twice"],
    [UNO, ["name: a, type: analog_out, pin: 4"], "a is on pin 4, which cannot give PWM; it can use 3, 5, 6, 9, 10, 11"],
    [UNO, ["name: a, type: button, pin: 0"], "reserved for the serial link"],
    [UNO, ["name: a, type: button, pin: 20"], "which the Arduino Uno does not have"],
    [UNO, ["name: a, type: analog_in, pin: A6"], 'has no pin "A6"'],
    [UNO.replace("uno }", "nano }"), ["name: a, type: button, pin: A6"], "cannot be a digital input"],
    [UNO, ["name: a, type: servo, pin: 2", "name: b, type: analog_out, pin: 9"], "b needs timer 1 for PWM on pin 9, and a needs the same timer; move b to one of the pins 5, 6, 3, 11"],
    [UNO, ["name: a, type: speaker, pin: 2", "name: b, type: analog_out, pin: 3"], "b needs timer 2"],
    [UNO, ["name: a, type: speaker, pin: 2", "name: b, type: speaker, pin: 3"], "a, b are too many"],
    [UNO, servos([2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]), "can time 12 servos"],
    [UNO, ["name: a, type: stepper, pins: [2, 3, 4]"], "needs 2 or 4 or 5 pins, found 3"],
    [UNO, ["name: a, type: servo"], "needs 1 pin, found 0"],
    [UNO, ["name: a, type: servo, pin: 2, settings: { travl: 9 }"], 'did you mean "travel"'],
    [UNO, ["name: a, type: servo, pin: 2, settings: { min_pulse_us: 2500 }"], "must be below max_pulse_us"],
    [UNO, ["name: a, type: servo, pin: 2, settings: { travel: wide }"], "expected a number"],
    [UNO, ["name: a, type: analog_out, pin: 3, safe: 101"], "expected a value from 0 to 100"],
    [UNO, ["name: a, type: digital_out, pin: 3, safe: release"], "cannot be released"],
    [UNO, ["name: a, type: button, pin: 3, safe: hold"], "has no output"],
    [ARM, ["name: a, type: servo, attach: arm/base, offset: 90, safe: 0"], "expected a value from 30 to 150"],
    [ARM, ["name: a, type: servo, attach: arm/base, offset: 300"], "check offset and scale"],
    [device("esp32"), ["name: a, type: digital_out, pin: 34"], "cannot be a digital output"],
    [device("esp32"), ["name: a, type: digital_out, pin: GPIO6"], "reserved for the flash chip"],
    [device("teensy"), servos([2, 3, 4, 5, 6, 7, 8, 9, 10, 14, 20, 21, 22]), "serves 12 servos"],
    [`${device("teensy")}\n${ARM}`, Array.from({ length: 16 }, (_, n) => `name: m${n}, type: stepper, pins: [${2 * n}, ${2 * n + 1}], attach: arm/base`), "need 64 bytes where it holds 61"],
  ])("refuses combination %#", async (head, resources, message) => {
    const error = await failure(robotFile(head, resources));
    expect(error.message).toContain(message);
    expect(error).toMatchObject({ code: "RESOURCES_INVALID", details: { step: "combination" } });
    expect(error.location.line).toBe(head.split("\n").length + 2 + resources.length);
  });
});

describe("describeRobot", () => {
  it("describes the workbench's arm", async () => {
    const { limbs } = await describeRobot(join(repoRoot, "examples/workbench/arm.robot.yaml"));
    expect(limbs[0].links.map(({ name }) => name)).toEqual(["base", "shoulder", "elbow"]);
  });

  it("keeps the code and the place of a failure", async () => {
    await expect(describeRobot(robotFile(device("nothing")))).rejects.toMatchObject({
      name: "BowlerError",
      code: "PLUGIN_NOT_FOUND",
      location: { line: 2, key: "device.plugin" },
    });
  });

  it.each([
    ["process.exit(7)", undefined, /ended its process with code 7/],
    ["for (;;);", 300, /did not load within 300 ms/],
  ])("outlives a plugin that does %s", async (code, timeoutMs, message) => {
    const file = robotFile("device: { plugin: ./device }", [], pluginFiles("device", code));
    await expect(describeRobot(file, { timeoutMs })).rejects.toThrow(message);
  });
});
