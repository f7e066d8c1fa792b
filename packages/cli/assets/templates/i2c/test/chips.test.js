import { expect, it } from "vitest";
import plugin from "../dist/index.js";

const { tmp102, mcp4725 } = plugin.i2cTypes;

it.each([
  [[0x19, 0x00], 25],
  [[0xe7, 0x00], -25],
])("reads the bytes %j as %d °C", async (bytes, value) => {
  const chip = { read: async () => new DataView(Uint8Array.from(bytes).buffer) };
  expect(await tmp102.configure({ settings: {} }).read(chip)).toEqual({ value });
});

it("writes half of the supply as 2048 counts", () => {
  const output = mcp4725.configure({ settings: { supply_volts: 5 } });
  expect(output.encode({ value: 2.5 })).toEqual([[0x08, 0x00]]);
});
