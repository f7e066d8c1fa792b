import { expect, it } from "vitest";
import { planRobotFile } from "../load-robot.js";
import { ARM, pluginFiles, robotFile, serveRobot, UNO } from "../testing/robots.js";
import { findLocalPlugin } from "./robot-plugins.js";

const I2C = 'plugin: "@bowler-sdk/bowler-plugin-resource-i2c"';
const chip = (name: string, type: string, more = "") =>
  `name: ${name}, ${I2C}, type: ${type}${more && `, ${more}`}`;
const servo = (name: string, settings: string, more = "") =>
  chip(name, "pca9685_servo", `settings: { ${settings} }${more && `, ${more}`}`);
const plan = (resources: string[], head = UNO, files = {}) =>
  planRobotFile(robotFile(head, resources, files), findLocalPlugin);
const stranger = (type: string) =>
  pluginFiles("resource", `export default { types: {}, i2cTypes: { thing: ${type} } };`);
const SENSOR = `() => ({ readings: { value: { type: "number" } }, read: async () => ({}) })`;

it.each([
  [
    [chip("a", "ina219"), servo("b", "")],
    /:5:.*a and b are both at the I2C address 0x40; set b's chip/,
  ],
  [[chip("a", "bme280"), chip("b", "bme280")], /a and b are both at the I2C address 0x76/],
  [[servo("a", "channel: 3"), servo("b", "channel: 3")], /both on channel 3 of the chip at 0x40/],
  [[servo("a", ""), servo("b", "channel: 1, frequency: 60")], /same frequency, found 50 and 60/],
  [
    [chip("a", "bme280", "address: 76")],
    /can be at 0x76 or 0x77, found 0x4c; 76 is decimal, so write 0x76/,
  ],
  [[chip("a", "bme280", "address: 0xEC")], /as a 7-bit address that is 0x76/],
  [
    [servo("a", "", "address: 0x78")],
    /0x40 to 0x6f or 0x71 to 0x77, found 0x78, which I2C reserves/,
  ],
  [[chip("a", "bme280", "id: 118")], /its I2C address goes under address/],
  [[chip("a", "bme280", "pins: [2, 3]")], /on pins 18 \(data\) and 19 \(clock\); remove pins/],
  [["name: a, type: servo, pin: 3, address: 0x40"], /a servo is no I2C chip/],
  [
    [chip("a", "bme280"), "name: knob, type: analog_in, pin: A4"],
    /:5:.*the I2C bus and knob are both on pin A4/,
  ],
  [
    [chip("a", "bme280"), "name: tilt, type: imu, pins: [A5, A4]"],
    /the I2C bus and tilt are both on pin/,
  ],
  [["name: a, type: imu", "name: b, type: imu, pins: [A4, A5]"], /both at the I2C address 0x68/],
  [
    Array.from({ length: 22 }, (_, n) =>
      servo(`s${n}`, `channel: ${n % 16}`, `address: ${64 + (n >> 4)}, safe: 90`),
    ),
    /with s20, the safe states of the I2C outputs need 168 bytes, and the Arduino Uno can keep 160/,
  ],
])("check refuses wiring %#", async (resources, message) => {
  await expect(plan(resources)).rejects.toMatchObject({
    code: "RESOURCES_INVALID",
    message: expect.stringMatching(message),
  });
});

it.each([
  [
    `{ addresses: [0x70], configure: ${SENSOR} }`,
    /at the I2C address 0x70, where the chip of pan answers too/,
  ],
  [
    `{ addresses: [0x03], configure: ${SENSOR} }`,
    /addresses\[0\] should be a whole number from 8 to 119/,
  ],
  [`{ addresses: [0x20], setUp() {}, configure: ${SENSOR} }`, /isSetUp should be a function/],
  [`{ addresses: [0x20], configure: () => ({ readings: {} }) }`, /has readings but no read/],
  [
    `{ addresses: [0x20], configure: () => ({ command: { value: { type: "number" } }, safe: 0, encode: () => [[1, -1]] }) }`,
    /its safe state cannot be sent: a write holds -1, which is no byte/,
  ],
])("check refuses a stranger's type %#", async (type, message) => {
  const resources = ["name: it, plugin: ./resource", servo("pan", "")];
  await expect(plan(resources, UNO, stranger(type))).rejects.toThrow(message);
});

it("check refuses a board with no bus, and warns of firmware with no driver for one", async () => {
  const esp32 = 'device: { plugin: "@bowler-sdk/bowler-plugin-device-esp32" }';
  await expect(plan([chip("air", "bme280")], esp32)).rejects.toThrow(/serves no I2C bus/);
  const device = pluginFiles(
    "device",
    `export default { types: { mini: {
      label: "Mini", pins: [0, 1].map((number) => ({ number, abilities: [] })),
      i2c: { data: 0, clock: 1, safeBytes: 0 },
      firmware: { generate: () => "", target: {
        platform: "p", chip: "c", clockHz: 1, flashBytes: 1, ramBytes: 1, upload: { protocol: "p", bauds: [1] },
      } },
    } } };`,
  );
  const { warnings } = await plan([chip("air", "bme280")], "device: { plugin: ./device }", device);
  expect(warnings).toMatchObject([
    { message: expect.stringMatching(/i2c_bus has no driver .* Mini/) },
  ]);
});

it.each([
  [["name: imu, type: imu, pins: [A4, A5]"], ["imu"], []],
  [["name: imu, type: imu, pins: [2, 3]", chip("air", "bme280")], ["the I2C bus", "imu"], [0x76]],
  [["name: imu, type: imu, pins: [A4, A5]", chip("air", "bme280")], ["the I2C bus"], [0x68, 0x76]],
  [["name: a, type: imu", "name: b, type: imu, address: 0x69"], ["the I2C bus"], [0x68, 0x69]],
])(
  "an imu keeps its own driver unless it must share the bus: %j",
  async (resources, own, addresses) => {
    const { boardResources, chips } = await plan(resources);
    expect(boardResources.map(({ name }) => name)).toEqual(own);
    expect(chips.map(({ address }) => address)).toEqual(addresses);
  },
);

it.each(["kinematic", "mujoco"])(
  "a pca9685_servo drives a joint of the %s simulator",
  async (name) => {
    const resources = [servo("pan", "", "attach: arm/base, offset: 90"), chip("air", "bme280")];
    const simulator = `@bowler-sdk/bowler-plugin-simulator-${name}`;
    const connection = { simulator, stepped: true, options: { inputs: { air: { humidity: 40 } } } };
    const { call, read } = await serveRobot(robotFile(`${UNO}\n${ARM}`, resources), { connection });
    await call("pan", "set", { value: 120 });
    await call("board", "step", { duration_ms: 1000 });
    expect((await read("arm")).base).toBeCloseTo(30, 0);
    expect((await read("air")).humidity).toBe(40);
  },
);
