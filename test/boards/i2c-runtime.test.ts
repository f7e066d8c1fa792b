// A whole runtime, with I2C chips on an emulated Uno behind a serial port.
import { startEmulator } from "@bowler-sdk/bowler-plugin-simulator-avr";
import { expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../support/files.js";
import { describeWith } from "../support/needs.js";
import { emulatorNeeds, near, run, unoRobot } from "./bench-top.js";
import { BME280_EXAMPLE, chipPlugin, I2C } from "./i2c-bench.js";

const THERMOMETER = chipPlugin(`lm75: {
  addresses: [0x48],
  configure: () => ({
    readings: { value: { type: "number" } },
    read: async (chip) => ({ value: (await chip.read(0, 2)).getInt16(0) / 256 }),
  }),
}`);

describeWith(emulatorNeeds, "a runtime with I2C chips", () => {
  it(
    "needs no flash for them, and loses only the one that is gone",
    { timeout: 240_000 },
    async () => {
      const board = await startEmulator({ dataDir: tempFolder() });
      onTestFinished(() => board.dispose());
      const entry = { connection: { serial: board.port }, overwrite_firmware: "always" };
      const lamp = { type: "digital_out", pin: 7 };
      const first = await run(unoRobot({ lamp }), { ...entry, boot_timeout_ms: 2000 });
      await first.runtime.stop();

      await board.plugI2cChip(0x48, { registerBytes: 2, registers: { 0: [0x19, 0x80] } });
      await board.plugI2cChip(0x40, {});
      const resources = {
        lamp,
        water: { plugin: "./chips", type: "lm75" },
        air: { plugin: I2C, type: "bme280" },
        pan: { plugin: I2C, type: "pca9685_servo", attach: "arm/base", safe: "release" },
      };
      const { runtime, read, set } = await run(unoRobot(resources, THERMOMETER), {
        ...entry,
        boot_timeout_ms: 30_000,
      });
      const lastWrite = async () =>
        (await board.traceI2c()).findLast(
          ({ address, written }) => address === 0x40 && written.length > 1,
        )?.written;
      expect((await board.status()).flashes).toBe(1);
      await expect.poll(() => read("water")).toMatchObject({ value: 25.5, quality: "OK" });
      expect(runtime.state.status("bot/air").health).toBe("UNAVAILABLE");
      await board.plugI2cChip(0x76, { registers: BME280_EXAMPLE });
      await expect
        .poll(() => read("air", "pressure"))
        .toMatchObject({ value: near(100_653.26, 0.01), quality: "OK" });
      await runtime.call("bot/arm", "set_joints", { base: 90 });
      await expect.poll(lastWrite).toEqual([0x06, 0, 0, 0x2e, 0x01]);

      await runtime.call("bot/arm", "set_joints", { base: 180, duration_ms: 30_000 });
      await expect.poll(lastWrite).not.toEqual([0x06, 0, 0, 0x2e, 0x01]);
      await board.unplugI2cChip(0x40);
      await expect
        .poll(() => [read("pan").quality, read("arm", "base").quality])
        .toEqual(["UNAVAILABLE", "UNAVAILABLE"]);
      await expect(set("pan", 10)).rejects.toThrow(/chip at 0x40|lost/);
      await set("lamp", true);
      await expect
        .poll(() => [read("water").quality, read("board", "connected").value])
        .toEqual(["OK", true]);

      await board.plugI2cChip(0x40, {});
      await expect.poll(() => runtime.state.status("bot/pan").error).toBeUndefined();
      await expect.poll(() => read("arm", "move_state")).toMatchObject({ quality: "OK" });
      expect(read("arm", "move_state").value).not.toBe("moving");
      expect(await lastWrite()).toEqual([0x09, 0x10]);

      await board.unplugI2cChip(0x40);
      expect((await runtime.emergencyStop()).achieved).toBe(false);
      expect((await board.trace(7)).state).toBe("low");
      await board.plugI2cChip(0x40, {});
      await expect.poll(async () => (await runtime.emergencyStop()).achieved).toBe(true);
    },
  );
});
