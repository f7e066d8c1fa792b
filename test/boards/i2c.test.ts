// Chips on the I2C bus of the compiled firmware, under the host's own drive.
import { describe, expect, it } from "vitest";
import { describeWith } from "../support/needs.js";
import { emulatorNeeds, near, pulsesOf } from "./bench-top.js";
import {
  Ads1115,
  Bme280,
  chipPlugin,
  i2cBench,
  Ina219,
  Pca9685,
  RegisterChip,
} from "./i2c-bench.js";
import { turning } from "./stepped-board.js";

const SLOW = { timeout: 120_000 };
const STANDARD = "@bowler-sdk/bowler-plugin-resource-standard";
const AIR = {
  temperature: near(25.08, 0.01),
  pressure: near(100_653.26, 0.01),
  humidity: near(55, 0.01),
};
const air = { type: "bme280" };
const supply = { type: "ina219", address: 0x41 };
const servo = (channel: number, keys = {}) => ({
  type: "pca9685_servo",
  settings: { channel },
  ...keys,
});
const limp = (channel: number, keys = {}) => servo(channel, { safe: "release", ...keys });
const at90 = near(1472, 3);

/** A heater whose command is three writes, and whose read does whatever `globalThis.heaterRead` does. */
const HEATER = {
  files: chipPlugin(`heater: {
    addresses: [0x20],
    configure: () => ({
      command: { value: { type: "number" } },
      readings: { level: { type: "number" } },
      safe: 0,
      encode: ({ value }) => [1, 2, 3].map((register) => [register, value]),
      read: async (chip) => globalThis.heaterRead?.(chip) ?? { level: (await chip.read(3, 1)).getUint8(0) },
    }),
  }`),
};
const heater = { plugin: "./chips", type: "heater" };
const OFF = [1, 2, 3].map((register) => [register, 0]);

describeWith(emulatorNeeds, "the I2C bus", () => {
  it.each(["uno", "mega"] as const)("serves five chips at once on the %s", SLOW, async (type) => {
    const pca = new Pca9685();
    const imu = new RegisterChip({
      registers: { 0x3b: [0x10, 0, 0, 0, 0, 0, 9, 9, 0, 0, 0xfe, 0xb8] },
    });
    const { read, set, writesTo, losses, passWithoutHost } = await i2cBench(
      {
        air,
        supply,
        knob: { type: "ads1115" },
        dial: { type: "ads1115", settings: { channel: 2, range: 2.048 } },
        pan: servo(0),
        tilt: limp(15),
        imu: { plugin: STANDARD, type: "imu", pins: type === "uno" ? ["A4", "A5"] : [20, 21] },
      },
      {
        0x76: new Bme280(),
        0x41: new Ina219(),
        0x48: new Ads1115([3, 0, 1.25]),
        0x40: pca,
        0x68: imu,
      },
      { type },
    );
    expect(read("air")).toEqual(AIR);
    expect(read("supply")).toMatchObject({ voltage: near(11.98, 1e-9), current: near(0.2, 1e-9) });
    expect([read("knob").value, read("dial").value]).toEqual([3, 1.25]);
    expect(read("imu")).toMatchObject({ accel_x: 9.80665, gyro_x: 0, gyro_y: near(-10, 1e-9) });
    expect(writesTo(0x68)).toEqual([
      [0x6b, 0x01],
      [0x1b, 0x10, 0x10],
    ]);
    expect([pca.pulseUs(0), pca.pulseUs(15)]).toEqual([0, 0]);
    await set({ pan: 90, tilt: 180 });
    expect([pca.pulseUs(0), pca.pulseUs(15)]).toEqual([at90, near(2400, 3)]);
    expect(losses).toEqual([]);
    passWithoutHost(205);
    expect([pca.pulseUs(0), pca.pulseUs(15)]).toEqual([at90, 0]);
  });

  describe("and a stop", SLOW, () => {
    it.each([
      ["uno", 20],
      ["mega", 128],
    ] as const)("on the %s replays all that `check` lets it keep", async (type, count) => {
      const chips = Array.from({ length: Math.ceil(count / 16) }, () => new Pca9685());
      const places = Array.from({ length: count }, (_, n) => [n >> 4, n % 16]);
      const resources = places.map(([chip, channel], n) => [
        `s${n}`,
        servo(channel, { address: 0x40 + chip, safe: 90 }),
      ]);
      const { set, passWithoutHost } = await i2cBench(
        Object.fromEntries(resources),
        Object.fromEntries(chips.map((chip, n) => [0x40 + n, chip])),
        { type },
      );
      const pulses = () => places.map(([chip, channel]) => chips[chip].pulseUs(channel));
      await set(Object.fromEntries(resources.map(([name]) => [name, 0])));
      expect(pulses()).toEqual(places.map(() => near(544, 3)));
      passWithoutHost(310);
      expect(pulses()).toEqual(places.map(() => at90));
    });

    it("is replayed for a host that vanishes, past dead chips, and until it is taken", async () => {
      const [absent, slow, well] = [new Pca9685(), new Pca9685(), new Pca9685()];
      const bench = await i2cBench(
        {
          a: limp(0),
          b: limp(0, { address: 0x41 }),
          b2: limp(1, { address: 0x41 }),
          c: limp(0, { address: 0x42 }),
        },
        { 0x40: absent, 0x41: slow, 0x42: well },
      );
      const { board, drive, set, until, passWithoutHost, isLost, writesTo } = bench;
      const pulses = () => [absent, slow, well].map((chip) => chip.pulseUs(0));
      await set({ a: 90, b: 90, c: 90 });
      passWithoutHost(190);
      board.i2c.unplug(0x40);
      slow.stretchUs = 130_000;
      expect(pulses()).toEqual([at90, at90, at90]);
      passWithoutHost(220);
      expect(pulses()).toEqual([at90, at90, 0]);
      board.i2c.plug(0x40, absent);
      slow.stretchUs = 0;
      passWithoutHost(250);
      expect(pulses()).toEqual([0, 0, 0]);

      const before = writesTo(0x42).length;
      await expect(set({ c: 10 })).rejects.toMatchObject({ code: "BOARD_WENT_SAFE" });
      await until(() => !isLost("c"));
      expect(drive.commanded("c")).toBeUndefined();
      expect(writesTo(0x42).slice(before)).toEqual([[0x09, 0x10]]);
      await set({ c: 90 });
      expect(well.pulseUs(0)).toEqual(at90);
    });

    it("is confirmed only if acknowledged, and reaches the other outputs anyway", async () => {
      const [gone, well] = [new Pca9685(), new Pca9685()];
      const { board, set, stop } = await i2cBench(
        {
          a: limp(0),
          b: limp(0, { address: 0x41 }),
          other: limp(1, { address: 0x41 }),
          lamp: { plugin: STANDARD, type: "digital_out", pin: 7 },
        },
        { 0x40: gone, 0x41: well },
      );
      await set({ a: 90, b: 90, other: 90, lamp: true });
      board.i2c.unplug(0x40);
      await expect(stop("a", "b", "lamp")).rejects.toMatchObject({
        code: "RESOURCE_LOST",
        message: expect.stringMatching(/chip at 0x40 \(a\) .* did not acknowledge/),
      });
      expect([well.pulseUs(0), well.pulseUs(1), board.trace(7).state]).toEqual([0, at90, "low"]);
      await stop("other");
      expect(well.pulseUs(1)).toBe(0);
    });

    it("is never undone by a command, wherever that has got to, and spares another's", async () => {
      const pca = new Pca9685();
      const { drive, command, pass, stop, finish, writesTo, repeatFrame, losses } = await i2cBench(
        { heater, pan: servo(0) },
        { 0x20: new RegisterChip({ stretchUs: 1500 }), 0x40: pca },
        HEATER,
      );
      const reached = new Set<number>();
      for (let delayMs = 0; delayMs < 16; delayMs++) {
        const before = writesTo(0x20).length;
        const outcomes = Promise.allSettled([
          command({ heater: 7 }),
          command({ pan: 10 * delayMs }),
        ]);
        if (delayMs > 0) await pass(delayMs - 1);
        await stop("heater");
        const whenConfirmed = writesTo(0x20).slice(before);
        const [, ofPan] = await finish(outcomes);
        await pass(10);
        expect(writesTo(0x20).slice(before)).toEqual(whenConfirmed);
        expect(whenConfirmed.slice(-3)).toEqual(OFF);
        expect(drive.commanded("heater")).toEqual({ value: 0 });
        expect([ofPan.status, pca.pulseUs(0)]).toEqual([
          "fulfilled",
          near(544 + 103.1 * delayMs, 3),
        ]);
        reached.add(whenConfirmed.length - 3);
      }
      expect([reached.has(0), reached.has(1) || reached.has(2), reached.has(3)]).toEqual([
        true,
        true,
        true,
      ]);

      repeatFrame(0x20, 2, 0, 1, 7);
      await pass(70);
      expect([writesTo(0x20).slice(-3), losses]).toEqual([OFF, []]);
    });

    it.each([
      ["hangs", () => new Promise(() => undefined), /read did not end within 2000 ms/],
      ["throws", () => Promise.reject(new Error("bad sum")), /bad sum/],
      ["sends no byte", (chip) => chip.write([1, 256]), /256, which is no byte/],
    ])("waits for no driver that %s, and makes its output safe", async (_, misbehave, reason) => {
      const bench = await i2cBench({ heater }, { 0x20: new RegisterChip({}) }, HEATER);
      const { set, stop, until, nowMs, writesTo, isLost, losses, pass } = bench;
      await set({ heater: 7 });
      let lent;
      globalThis.heaterRead = (chip) => misbehave((lent = chip));
      try {
        await until(() => lent);
        const askedAt = nowMs();
        await stop("heater").catch(() => undefined);
        expect([writesTo(0x20).slice(-3), nowMs() - askedAt < 20]).toEqual([OFF, true]);
        await until(() => isLost("heater"));
      } finally {
        delete globalThis.heaterRead;
      }
      expect(losses).toEqual([expect.stringMatching(reason)]);
      void lent.write([1, 99]);
      await until(() => !isLost("heater"));
      await pass(20);
      expect(writesTo(0x20).flat()).not.toContain(99);
    });

    it("is made as the session ends", async () => {
      const pca = new Pca9685();
      const { drive, set, finish, passWithoutHost } = await i2cBench(
        { a: limp(0), b: servo(1) },
        { 0x40: pca },
      );
      await set({ a: 90, b: 90 });
      await finish(drive.close());
      passWithoutHost(1);
      expect([pca.pulseUs(0), pca.pulseUs(1)]).toEqual([0, at90]);
    });
  });

  describe("in trouble", SLOW, () => {
    it("waits for a chip that stretches the clock, while the pins are served", async () => {
      const slow = new Ina219();
      const { board, read, set, pass, until, nowMs, losses } = await i2cBench(
        {
          supply,
          needle: { plugin: STANDARD, type: "servo", pin: 9 },
          wheel: { plugin: STANDARD, type: "encoder", pins: [2, 3] },
        },
        { 0x41: slow },
      );
      slow.stretchUs = 85_000;
      slow.words[1] = 0x0fa0;
      await pass(30);
      const askedAt = nowMs();
      await set({ needle: 90 });
      expect(nowMs() - askedAt).toBeLessThan(10);
      board.play({ edges: turning([2, 3], 2000, 10_000) });
      await until(() => read("supply").current > 0.39);
      expect([read("wheel").value, losses]).toEqual([2000, []]);
      for (const { widthUs } of pulsesOf(board.trace(9))) expect(widthUs).toEqual(near(1472, 20));
    });

    it("marks a reading as outdated long before a driver that hangs is given up", async () => {
      const { drive, pass, isLost } = await i2cBench(
        { heater },
        { 0x20: new RegisterChip({}) },
        HEATER,
      );
      expect(drive.read("heater").isOutdated).toBe(false);
      globalThis.heaterRead = () => new Promise(() => undefined);
      await pass(350).finally(() => delete globalThis.heaterRead);
      expect([drive.read("heater").isOutdated, isLost("heater")]).toEqual([true, false]);
    });

    it("gives up a chip that holds the clock, and takes it back", async () => {
      const slow = new Ina219();
      const { drive, until, isLost, losses, read } = await i2cBench({ supply }, { 0x41: slow });
      slow.stretchUs = 150_000;
      await until(() => isLost("supply"));
      expect(losses).toEqual([expect.stringMatching(/held low for over 100 ms/)]);
      expect([read("supply"), drive.status.problem]).toEqual([{}, undefined]);
      slow.stretchUs = 0;
      await until(() => read("supply").voltage);
    });

    it("frees a data line with nine clocks, and reports one that stays stuck", async () => {
      const { board, drive, until, pass, isLost, losses, read } = await i2cBench(
        { air },
        { 0x76: new Bme280() },
      );
      board.i2c.holdData(9);
      await pass(150);
      expect([losses, drive.read("air").ageMs < 100]).toEqual([[], true]);
      board.i2c.holdData(Infinity);
      await until(() => isLost("air"));
      expect(losses).toEqual([expect.stringMatching(/stuck low|held low/)]);
      await pass(300);
      expect([read("air"), drive.status.problem]).toEqual([{}, undefined]);
      board.i2c.holdData(0);
      await until(() => !isLost("air"));
      expect(read("air")).toEqual(AIR);
      // The lines were only ever pulled low.
      expect([board.trace(18).edges, board.trace(19).edges]).toEqual([[], []]);
    });

    it("goes on without a chip that is missing or unplugged, until it is there", async () => {
      const { board, drive, until, isLost, read, logs } = await i2cBench(
        { air, supply, spare: { type: "ina219", optional: true } },
        { 0x41: new Ina219() },
      );
      expect([isLost("air"), isLost("supply"), drive.has("spare")]).toEqual([true, false, false]);
      expect(logs).toContain("warn: the I2C chip at 0x76 (air) is lost: it does not answer");
      board.i2c.plug(0x76, new Bme280());
      board.i2c.unplug(0x41);
      await until(() => !isLost("air") && isLost("supply"));
      expect([read("air"), read("supply")]).toEqual([AIR, {}]);
      expect(logs).toContain("info: the I2C chip at 0x76 (air) is back");
    });

    it("sets up a sensor that lost power, and shows no wrong value meanwhile", async () => {
      const { board, pass, until, read, isLost, losses } = await i2cBench(
        { supply },
        { 0x41: new Ina219() },
      );
      // Until it is set up it reads 0, as a chip does before its first conversion.
      const fresh = new Ina219({ bus: 0 });
      const seen = new Set();
      board.i2c.plug(0x41, fresh);
      await pass(400, () => {
        if (fresh.words[5] !== 0) fresh.words[2] = 0x5d98;
        seen.add(read("supply").voltage?.toFixed(2));
      });
      await until(() => !isLost("supply"));
      expect([...seen]).toEqual(["11.98", undefined]);
      expect(losses).toEqual([expect.stringMatching(/loss of power/)]);
    });

    it("refuses a command to an output that lost power, and resumes none", async () => {
      const { board, drive, set, until, isLost } = await i2cBench(
        { pan: servo(0), tilt: servo(1, { safe: 90 }) },
        { 0x40: new Pca9685() },
      );
      await set({ pan: 30, tilt: 30 });
      const fresh = new Pca9685();
      board.i2c.plug(0x40, fresh);
      await expect(set({ pan: 40 })).rejects.toMatchObject({ code: "RESOURCE_LOST" });
      await until(() => !isLost("pan"));
      expect([fresh.pulseUs(0), fresh.pulseUs(1)]).toEqual([0, at90]);
      expect([drive.commanded("pan"), drive.commanded("tilt")]).toEqual([undefined, { value: 90 }]);
    });

    it("leaves a servo holding when the board restarts, and keeps the safe writes anew", async () => {
      const pca = new Pca9685();
      const { board, drive, set, until, isLost, passWithoutHost } = await i2cBench(
        { pan: servo(0), grip: limp(1) },
        { 0x40: pca },
      );
      await set({ pan: 90, grip: 90 });
      board.reset();
      await until(() => isLost("pan"));
      await until(() => !isLost("pan"));
      expect([pca.pulseUs(0), pca.pulseUs(1), drive.commanded("pan")]).toEqual([
        at90,
        0,
        { value: 90 },
      ]);
      await set({ grip: 90 });
      passWithoutHost(205);
      expect(pca.pulseUs(1)).toBe(0);
    });

    it("runs each write once on a link that loses frames", async () => {
      const { board, set, writesTo } = await i2cBench(
        { heater },
        { 0x20: new RegisterChip({}) },
        HEATER,
      );
      const before = writesTo(0x20).length;
      board.loseFrames(0.05);
      const levels = Array.from({ length: 30 }, (_, n) => n + 1);
      for (const level of levels) await set({ heater: level });
      expect(board.status().lostFrames).toBeGreaterThan(3);
      expect(writesTo(0x20).slice(before)).toEqual(
        levels.flatMap((level) => OFF.map(([register]) => [register, level])),
      );
    });
  });
});
