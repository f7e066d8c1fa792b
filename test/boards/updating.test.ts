// Flashing through the real bootloaders, with the real toolchain.
import { fileURLToPath } from "node:url";
import arduino from "@bowler-sdk/bowler-plugin-device-arduino";
import { startEmulator } from "@bowler-sdk/bowler-plugin-simulator-avr";
import toolchain from "@bowler-sdk/bowler-plugin-toolchain-avr";
import { expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../support/files.js";
import { describeWith } from "../support/needs.js";
import { emulatorNeeds, near, pulsesOf, run, unoRobot, waveOf } from "./bench-top.js";
import { turning } from "./stepped-board.js";

const SLOW = { timeout: 240_000 };

async function emulated(options = {}) {
  const board = await startEmulator({ dataDir: tempFolder(), ...options });
  onTestFinished(() => board.dispose());
  return board;
}

describeWith(emulatorNeeds, "an emulated board", () => {
  it(
    "serves with firmware version 1 under never_flash, and is otherwise flashed once",
    SLOW,
    async () => {
      const board = await emulated();
      const image = fileURLToPath(new URL("firmware-version-1.hex", import.meta.url));
      const job = {
        target: arduino.types.uno.firmware.target,
        cacheDir: tempFolder(),
        progress() {},
      };
      await toolchain.flash(image, board.port, job);
      const robot = unoRobot({
        wheel: { type: "encoder", pins: [2, 3] },
        axis: { type: "stepper", pins: [4, 5] },
      });
      const entry = { connection: { serial: board.port }, boot_timeout_ms: 30_000 };

      const warnings: string[] = [];
      const log = ({ level, message }) => level === "warn" && warnings.push(message);
      const kept = await run(robot, { ...entry, never_flash: true }, { log });
      await kept.set("axis", 5);
      await board.play({ edges: turning([2, 3], 20, 500) });
      await expect.poll(() => kept.read("wheel")).toMatchObject({ value: 20, quality: "OK" });
      await expect.poll(async () => pulsesOf(await board.trace(4))).toHaveLength(5);
      expect(kept.read("axis", "position").quality).toBe("UNAVAILABLE");
      expect(warnings).toEqual([
        expect.stringMatching(/has firmware version 1; .* never_flash is set/),
      ]);
      await kept.runtime.stop();

      for (const flashes of [1n, 0n]) {
        const { runtime, read } = await run(robot, entry);
        expect([read("board", "flashes").value, read("axis", "position").value]).toEqual([
          flashes,
          0,
        ]);
        await runtime.stop();
      }
      expect((await board.status()).flashes).toBe(2);
    },
  );

  it("is a Mega that is flashed once when blank", SLOW, async () => {
    const board = await emulated({ chip: "atmega2560" });
    const robot = unoRobot(
      { servo: { type: "servo", pin: 44 }, knob: { type: "analog_in", pin: "A15" } },
      {},
      "mega",
    );
    const entry = { connection: { serial: board.port }, overwrite_firmware: "always" };
    await board.setVoltage(69, 3.3);
    for (const [flashes, angle, widthUs] of [
      [1n, 90, 1472],
      [0n, 180, 2400],
    ]) {
      const { runtime, read, set } = await run(robot, {
        ...entry,
        boot_timeout_ms: flashes ? 2000 : 30_000,
      });
      expect([read("board", "flashes").value, read("knob").value]).toEqual([
        flashes,
        near(3.3, 0.005),
      ]);
      await set("servo", angle);
      await expect
        .poll(async () => waveOf(await board.trace(44)).widthUs)
        .toEqual(near(widthUs, 4));
      await runtime.stop();
    }
  });
});
