import { checkPlugin } from "bowler-sdk/plugins";
import { expect, it } from "vitest";

const readings = { value: { type: "number" } };
const read = async (chip) => ({ value: (await chip.read(0, 1)).getUint8(0) });
const sensor = (flaw) => ({ configure: () => ({ readings, read, ...flaw }) });
const output = (flaw) => ({
  configure: () => ({
    command: { value: { type: "number", min: 0, max: 255 } },
    safe: 0,
    encode: ({ value }) => [[value]],
    ...flaw,
  }),
});
let calls = 0;

async function poll(chip) {
  while ((await chip.read(0, 1)).getUint8(0) === 0) await chip.wait(10);
  return {};
}

it.each([
  [[], sensor({})],
  [[], output({})],
  [["i2c.keys"], sensor({ intervalMS: 50 })],
  [["i2c.addresses"], { ...sensor({}), alsoAnswers: [0x20] }],
  [["i2c.settings"], { ...sensor({}), chipSettings: { gain: { default: 9, max: 8 } } }],
  [["i2c.model"], sensor({ intervalMs: 5000 })],
  [["i2c.safe"], output({ safe: "hold" })],
  [["i2c.encode"], output({ encode: ({ value }) => [[2 * value]] })],
  [["i2c.encode"], output({ encode: ({ value }) => [[value, calls++]] })],
  [["i2c.absent"], sensor({ read: (chip) => read(chip).catch(() => ({ value: 0 })) })],
  [["i2c.power"], { ...sensor({}), setUp: (chip) => chip.write([1]), isSetUp: async () => true }],
  [["i2c.read"], sensor({ read: async (chip) => ({ other: (await read(chip)).value }) })],
  [["i2c.read"], sensor({ read: poll })],
])("the kit finds %j in I2C type %#", async (broken, type) => {
  const plugin = { types: {}, i2cTypes: { thing: { addresses: [0x20], ...type } } };
  const { results } = await checkPlugin("resource", plugin);
  expect(results.filter(({ outcome }) => outcome !== "pass").map(({ rule }) => rule)).toEqual(
    broken,
  );
});
