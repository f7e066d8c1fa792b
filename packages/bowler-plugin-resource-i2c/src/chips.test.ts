import { describe, expect, it } from "vitest";
import plugin from "./index.js";
import { Ads1115, BME280_EXAMPLE, Bme280, Ina219, Pca9685 } from "./testing/chips.js";

/** A type's driver, wired straight to a model of its chip. */
function wire(typeName: string, target, given = {}) {
  const type = plugin.i2cTypes[typeName];
  const declared = Object.entries({ ...type.settings, ...type.chipSettings });
  const settings = {
    ...Object.fromEntries(declared.map(([key, one]) => [key, one.default])),
    ...given,
  };
  const model = type.configure({ settings });
  let nowUs = 0;
  const bench = {
    target,
    model,
    written: [] as number[][],
    async write(bytes) {
      bench.written.push(bytes);
      bench.target.begin(true, nowUs);
      for (const byte of bytes) bench.target.write(byte);
    },
    async read(register, count) {
      bench.target.begin(true, nowUs);
      bench.target.write(register);
      bench.target.begin(false, nowUs);
      return new DataView(Uint8Array.from({ length: count }, () => bench.target.read()).buffer);
    },
    wait: async (ms) => void (nowUs += 1000 * ms),
    setUp: async () => type.setUp?.(bench, settings),
    isSetUp: () => type.isSetUp(bench, settings),
    measure: async () => model.read(bench, await bench.setUp()),
  };
  return bench;
}

it.each([
  ["bme280", Bme280],
  ["ina219", Ina219],
  ["pca9685_servo", Pca9685],
])("a %s knows when it has lost power", async (type, Chip) => {
  const bench = wire(type, new Chip());
  await bench.setUp();
  expect(await bench.isSetUp()).toBe(true);
  bench.target = new Chip();
  expect(await bench.isSetUp()).toBe(false);
});

describe("a bme280", () => {
  it("gives the datasheet's example", async () => {
    expect(await wire("bme280", new Bme280()).measure()).toEqual({
      temperature: expect.closeTo(25.08, 2),
      pressure: expect.closeTo(100_653.27, 2),
      humidity: expect.closeTo(55, 2),
    });
  });

  it("takes 80000 for a temperature like any other", async () => {
    const data = BME280_EXAMPLE[0xf7].toSpliced(3, 3, 0x80, 0, 0);
    const { temperature } = await wire("bme280", new Bme280({ 0xf7: data })).measure();
    expect(temperature).toBeCloseTo(26.46, 2);
  });

  it("refuses a BMP280 by name", async () => {
    await expect(wire("bme280", new Bme280({ 0xd0: [0x58] })).setUp()).rejects.toThrow(/BMP280/);
  });
});

describe("an ads1115", () => {
  it("starts A0 at ±6.144 V with C183", async () => {
    const bench = wire("ads1115", new Ads1115([3.3]));
    expect(await bench.measure()).toEqual({ raw: 17_600, value: expect.closeTo(3.3, 6) });
    expect(bench.written).toEqual([[1, 0xc1, 0x83]]);
  });

  it.each([
    [-0.000_062_5, { raw: -1, value: -0.000_062_5 }],
    [2.5, { raw: 0x7fff, value: undefined }],
  ])("reads %f V at ±2.048 V", async (volts, readings) => {
    const settings = { channel: 3, range: 2.048, rate: 8 };
    expect(await wire("ads1115", new Ads1115([1, 1, 1, volts]), settings).measure()).toEqual(
      readings,
    );
  });

  it("does not take another input's conversion for its own", async () => {
    const bench = wire("ads1115", new Ads1115([1.5, 3]), { channel: 1 });
    await bench.write([1, 0xc1, 0x03 | (2 << 5)]);
    expect((await bench.measure()).value).toBe(3);
  });

  it("gives no 0 V for a chip that lost power during a conversion", async () => {
    const bench = wire("ads1115", new Ads1115([3]));
    bench.wait = async () => void (bench.target = new Ads1115([3]));
    await expect(bench.measure()).rejects.toThrow(/loss of power/);
  });

  it("refuses a range that the chip lacks", () => {
    expect(() => wire("ads1115", undefined, { range: 5 })).toThrow(/6.144, 4.096.*found 5/);
  });
});

describe("an ina219", () => {
  it("gives the datasheet's example", async () => {
    expect(await wire("ina219", new Ina219(), { shunt_ohms: 0.002 }).measure()).toEqual({
      voltage: expect.closeTo(11.98, 6),
      shunt_voltage: expect.closeTo(0.02, 6),
      current: expect.closeTo(10, 6),
      power: expect.closeTo(119.8, 6),
    });
  });

  it("reads a current that flows back, and ignores the flags", async () => {
    const readings = await wire("ina219", new Ina219({ shunt: 0xf060, bus: 0x5d9a })).measure();
    expect(readings).toMatchObject({
      current: expect.closeTo(-0.4),
      voltage: expect.closeTo(11.98, 6),
    });
  });

  it("gives no current past its range", async () => {
    const readings = await wire("ina219", new Ina219({ shunt: 32_000 })).measure();
    expect(Object.keys(readings)).toEqual(["voltage"]);
  });
});

describe("a pca9685_servo", () => {
  it.each([
    [50, 0x79],
    [200, 0x1e],
  ])(
    "at %i Hz has the prescale %i, and pulses within half a count",
    async (frequency, prescale) => {
      const settings = { frequency, channel: 15, min_pulse_us: 1000, max_pulse_us: 2000 };
      const { target, model, setUp, write } = wire("pca9685_servo", new Pca9685(), settings);
      await setUp();
      expect([target.bytes[0xfe], target.pulseUs(15)]).toEqual([prescale, 0]);
      await write(model.encode({ value: 90 })[0]);
      expect(Math.abs(target.pulseUs(15) - 1500)).toBeLessThan((prescale + 1) / 50);
      await write(model.release[0]);
      expect(target.pulseUs(15)).toBe(0);
    },
  );

  it("refuses a pulse that is longer than its period", () => {
    expect(() => wire("pca9685_servo", undefined, { frequency: 500 })).toThrow(/too long/);
  });
});
