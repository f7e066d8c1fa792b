// A second opinion: the firmware on an emulator that shares no code with avr8js.
import { expect, it } from "vitest";
import { describeWith } from "../support/needs.js";
import { near, PATIENT, run, unoRobot, waveOf } from "./bench-top.js";
import { simavrNeeds, startSimavr } from "./simavr-board.js";

/**
 * Each pin by its number on the board and its name on the chip. The fan is on timer 0.
 *
 * At each write to a port, simavr 1.6 sets all of its pins anew, so the servo and the encoder have
 * ports of their own. Its Mega lacks the analog inputs from A8 on, and the interrupts of ports J and K.
 */
const BOARDS = [
  {
    type: "uno",
    chip: "atmega328p",
    // Debian's optiboot ends beyond the flash, which simavr refuses.
    bootloader: "atmega/ATmegaBOOT_168_atmega328.hex",
    pins: { fan: 5, pump: 3, lamp: 7, servo: 12, wheel: [14, 15] },
    names: { fan: "D5", pump: "D3", lamp: "D7", servo: "B4", wheel: ["C0", "C1"] },
  },
  {
    type: "mega",
    chip: "atmega2560",
    bootloader: "stk500v2/stk500boot_v2_mega2560.hex",
    pins: { fan: 4, pump: 7, lamp: 6, servo: 30, wheel: [2, 53] },
    names: { fan: "G5", pump: "H4", lamp: "H3", servo: "C7", wheel: ["E4", "B0"] },
  },
];

describeWith(simavrNeeds, "on simavr", () => {
  it.each(BOARDS)(
    "a blank $type is flashed, drives and reads its pins, and goes safe without its host",
    { timeout: 240_000 },
    async ({ type, chip, bootloader, pins, names }) => {
      const board = await startSimavr(chip, bootloader);
      const resources = {
        fan: { type: "analog_out", pin: pins.fan },
        pump: { type: "analog_out", pin: pins.pump },
        lamp: { type: "digital_out", pin: pins.lamp },
        servo: { type: "servo", pin: pins.servo, safe: "release" },
        wheel: { type: "encoder", pins: pins.wheel },
        knob: { type: "analog_in", pin: "A5" },
      };
      const { read, set } = await run(unoRobot(resources, {}, type), {
        connection: { serial: board.port },
        overwrite_firmware: "always",
        boot_timeout_ms: 4000,
      });
      expect(read("board", "flashes").value).toBe(1n);
      const lastEdge = (pin: string) => board.trace(pin).edges.at(-1);
      const wave = (pin: string) => waveOf(board.trace(pin));
      const duty = (pin: string) => (100 * wave(pin).widthUs) / wave(pin).periodUs;

      expect(lastEdge(names.lamp)).toBeUndefined();
      await set("lamp", true);
      await expect.poll(() => lastEdge(names.lamp)?.high).toBe(true);

      // Within one of the timer's 256 counts.
      for (const percent of [20, 50, 80]) {
        await Promise.all([set("fan", percent), set("pump", 100 - percent)]);
        await expect
          .poll(() => [duty(names.fan), duty(names.pump)])
          .toEqual([near(percent, 0.4), near(100 - percent, 0.4)]);
      }

      for (const [degrees, widthUs] of [
        [0, 544],
        [90, 1472],
      ]) {
        await set("servo", degrees);
        await expect
          .poll(() => wave(names.servo))
          .toEqual({ widthUs: near(widthUs, 2), periodUs: near(20_000, 100) });
      }

      async function turn([leading, following]: string[], edges: number) {
        for (let edge = 0; edge < edges; edge++)
          await board.drive(edge % 2 ? following : leading, edge % 4 >= 2, 200);
      }
      await turn(names.wheel, 400);
      await expect.poll(() => read("wheel")).toMatchObject({ value: 400, quality: "OK" });
      await turn(names.wheel.toReversed(), 500);
      await expect.poll(() => read("wheel")).toMatchObject({ value: -100, quality: "OK" });

      await board.setVoltage(5, 1.25);
      await expect.poll(() => read("knob").value).toEqual(near(1.25, 0.005));

      // The line may be cut within a frame, so the last reply tells when the host was last heard.
      const watchdogUs = 1000 * PATIENT.watchdog_ms;
      const { lastReplyUs } = await board.unplug(watchdogUs + 200_000);
      const fallen = (withinUs: number) => ({
        high: false,
        atUs: near(lastReplyUs + watchdogUs, withinUs),
      });
      for (const pin of [names.lamp, names.fan, names.pump])
        expect(lastEdge(pin)).toEqual(fallen(5000));
      expect(lastEdge(names.servo)).toEqual(fallen(21_000));
    },
  );
});
