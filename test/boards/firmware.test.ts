// The compiled firmware, cycle by cycle.
import { describe, expect, it } from "vitest";
import { describeWith } from "../support/needs.js";
import { emulatorNeeds, near, pulsesOf, serialEdges, serialText, waveOf } from "./bench-top.js";
import { underEncoderLoad } from "./encoder-load.js";
import { steppedBoard, turning } from "./stepped-board.js";

const SLOW = { timeout: 120_000 };
const range = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, n) => from + n);
const each = (pins: number[], keys: object) =>
  Object.fromEntries(pins.map((pin) => [`p${pin}`, { ...keys, pin }]));
const dutyOf = (trace) => (100 * waveOf(trace).widthUs) / waveOf(trace).periodUs;
// Half a step of rounding, and one step by which avr8js cuts timer 0's pulses shorter than a chip.
const duty = (percent) => near(percent, 0.65);

describeWith(emulatorNeeds, "the firmware", () => {
  describe.each(["uno", "mega"] as const)("with encoders on the %s", SLOW, (type) => {
    it.each([
      [4, 5000],
      [2, 15_000],
    ])("counts %i at %i edges a second, and keeps link and servos", async (encoders, perSecond) => {
      const figures = await underEncoderLoad(type, { encoders, perSecond, seconds: 0.6 });
      expect(figures).toMatchObject({ answered: 1, lostCounts: 0, faults: 0 });
      expect(figures.worstPulseErrorUs).toBeLessThan(20);
    });

    it("marks the counts past the ceiling, and keeps link and servos", async () => {
      const figures = await underEncoderLoad(type, {
        encoders: 2,
        perSecond: 100_000,
        seconds: 0.5,
      });
      expect(figures).toMatchObject({ answered: 1, faults: 2 });
      expect(figures.worstPulseErrorUs).toBeLessThan(20);
    });
  });

  it("counts again after a flood, from another zero", SLOW, async () => {
    const { board, pass, read } = await steppedBoard("uno", {
      wheel: { type: "encoder", pins: [2, 3] },
    });
    board.play({ edges: turning([2, 3], 4000, 200_000) });
    await pass(40);
    expect(read("wheel").fault).toMatch(/faster than the board can count/);
    await pass(400);
    const { value, origin, fault } = read("wheel");
    expect([fault, origin > 0]).toEqual([undefined, true]);
    board.play({ edges: turning([2, 3], -100, 5000) });
    await pass(40);
    expect(read("wheel")).toEqual({ value: value - 100, origin });
  });

  it("takes a contact's bounce for no flood, and a skipped state for a loss", SLOW, async () => {
    const { board, pass, read } = await steppedBoard("uno", {
      knob: { type: "encoder", pins: [2, 3] },
    });
    board.play({ edges: range(0, 60).map((n) => ({ pin: 2, high: n % 2 === 1, atUs: 3 * n })) });
    await pass(20);
    expect(read("knob")).toEqual({ value: 1, origin: 0 });
    board.play({
      edges: [
        { pin: 2, high: true, atUs: 0 },
        { pin: 3, high: false, atUs: 0 },
      ],
    });
    await pass(20);
    expect(read("knob").fault).toBeDefined();
  });

  it("keeps the link when noise floods a watched pin", SLOW, async () => {
    const { board, pass, frames } = await steppedBoard("uno", {
      sonar: { type: "ultrasonic", pins: [2, 3] },
    });
    board.play({
      edges: range(0, 100_000).map((n) => ({ pin: 3, high: n % 2 === 0, atUs: 3 * n })),
    });
    const before = frames.sent;
    await pass(300, { flatOut: true });
    expect(frames.sent - before).toBeGreaterThan(50);
    expect(frames.answered / frames.sent).toBeGreaterThan(0.95);
  });

  describe("with wheels", SLOW, () => {
    const MOTORS = {
      coasting: { type: "dc_motor", pins: [5, 7, 8] },
      braking: { type: "dc_motor", pins: [6, 2, 4], settings: { stop: "brake", reversed: true } },
      simple: { type: "dc_motor", pins: [3, 12] },
    };

    it("gives an H-bridge its duty and direction, and coasts or brakes for the watchdog", async () => {
      const { board, set, pass } = await steppedBoard("uno", MOTORS);
      const levels = (...pins) => pins.map((pin) => board.trace(pin).state).join(" ");
      const STOPPED = "low low low high high high low low";
      expect(levels(5, 7, 8, 6, 2, 4, 3, 12)).toBe(STOPPED);
      for (const [name, value] of [
        ["coasting", 40],
        ["braking", 70],
        ["simple", -100],
      ])
        await set(name, value);
      await pass(20);
      expect([dutyOf(board.trace(5)), dutyOf(board.trace(6))]).toEqual([duty(40), duty(70)]);
      expect(levels(7, 8, 2, 4, 3, 12)).toBe("high low low high high low");

      await set("simple", 100);
      const [off, on] = board.trace(3).edges.slice(-2);
      const turned = board.trace(12).edges.at(-1);
      expect([off.high, off.atUs < turned.atUs, turned.atUs < on.atUs]).toEqual([
        false,
        true,
        true,
      ]);

      board.run(510_000);
      expect(levels(5, 7, 8, 6, 2, 4, 3, 12)).toBe(STOPPED);
      expect(board.trace(5).edges.at(-1).atUs).toBeLessThan(board.status().lastHeardUs + 502_000);
    });

    it.each(["a safe state", "the watchdog", "a shutdown"])(
      "tells a continuous servo to stand, and then ends its pulses, for %s",
      async (cause) => {
        const settings = { stop_pulse_us: 1520, range_us: 200, reversed: true };
        const { board, session, set, pass } = await steppedBoard("uno", {
          wheel: { type: "continuous_servo", pin: 9, settings },
        });
        await set("wheel", 50);
        await pass(300);
        expect(waveOf(board.trace(9))).toEqual({
          widthUs: near(1420, 2),
          periodUs: near(20_000, 100),
        });
        if (cause !== "the watchdog") await session.makeSafe(["wheel"]);
        if (cause === "a shutdown") await session.end();
        board.run(800_000);
        const trace = board.trace(9);
        expect(
          pulsesOf(trace)
            .slice(-2)
            .map(({ widthUs }) => widthUs),
        ).toEqual([near(1520, 2), near(1520, 2)]);
        expect(trace.nowUs - trace.edges.at(-1).atUs).toBeGreaterThan(60_000);
      },
    );
  });

  describe("with a stepper", SLOW, () => {
    const axis = (settings, pins = [4, 5]) =>
      steppedBoard("uno", { axis: { type: "stepper", pins, settings } });
    /** When each step was made, in seconds from the first, and where it led. */
    function stepsOf(board) {
      const [pulses, turns] = [pulsesOf(board.trace(4)), board.trace(5).edges];
      let position = 0;
      return pulses.map(({ atUs }) => {
        position += turns.findLast((edge) => edge.atUs < atUs)?.high ? 1 : -1;
        return { at: (atUs - pulses[0].atUs) / 1e6, position };
      });
    }

    it("follows the closed form of a ramp, and reports the way", async () => {
      const { board, set, pass, read } = await axis({ speed: 1000, acceleration: 5000 });
      await set("axis", 400);
      await pass(300);
      expect(read("axis")).toEqual({ position: near(stepsOf(board).length, 3), moving: true });
      await pass(320);
      expect(read("axis")).toEqual({ position: 400, moving: false });
      // 100 steps up to speed in 0.2 s, 200 at speed, and 100 down.
      const ideal = (x) =>
        x <= 100
          ? Math.sqrt(x / 2500)
          : x <= 300
            ? 0.1 + x / 1000
            : 0.6 - Math.sqrt((400 - x) / 2500);
      const steps = stepsOf(board);
      expect(steps).toHaveLength(400);
      for (const { at, position } of steps)
        expect(at).toEqual(near(ideal(position) - ideal(1), 0.008));
    });

    it("slows down before it turns round, and stops at once when made safe", async () => {
      const { board, session, set, pass, read } = await axis({ speed: 1000, acceleration: 10_000 });
      await set("axis", 1000);
      await pass(120);
      const turnedAt = read("axis").position;
      await set("axis", -1000);
      await pass(260);
      await session.makeSafe(["axis"]);
      const steps = stepsOf(board);
      expect(Math.max(...steps.map(({ position }) => position))).toEqual(near(turnedAt + 52, 4));
      await pass(40);
      expect(stepsOf(board)).toHaveLength(steps.length);
      expect(read("axis")).toEqual({ position: steps.at(-1).position, moving: false });
    });

    const HOMING = { home: "negative", home_position: -7, home_speed: 500, home_within: 60 };
    /** Runs a search, with a switch that is pressed at `switchAt` steps and below. */
    async function search({ board, set, session }, switchAt: number) {
      const press = () =>
        board.play({
          edges: [{ pin: 6, high: (stepsOf(board).at(-1)?.position ?? 0) > switchAt, atUs: 0 }],
        });
      press();
      await set("axis", { value: -7, home: true });
      for (let turn = 0; turn < 300; turn++) {
        press();
        board.run(500);
      }
      await session.poll();
    }

    it.each([-30, 10])(
      "homes against a switch at %i steps, once for each command",
      async (switchAt) => {
        const rig = await axis({ ...HOMING, home_speed: 250, home_within: 60 }, [4, 5, 6]);
        await search(rig, switchAt);
        expect(rig.read("axis")).toEqual({ position: -7, moving: false, homed: true });
        expect(
          stepsOf(rig.board)
            .slice(-2)
            .map(({ position }) => position),
        ).toEqual([switchAt + 1, switchAt]);
        await rig.pass(60);
        await rig.set("axis", 0);
        await rig.pass(60);
        expect(stepsOf(rig.board).at(-1).position).toBe(switchAt + 7);
      },
    );

    it("gives up on a switch that never comes, and takes no target while it searches", async () => {
      const { board, set, pass, read } = await axis(HOMING, [4, 5, 6]);
      await set("axis", { value: -7, home: true });
      await expect(set("axis", 5)).rejects.toThrow(/looking for its home switch/);
      await pass(200);
      expect(read("axis")).toEqual({
        position: -60,
        moving: false,
        homed: false,
        fault: expect.stringMatching(/in 60 steps/),
      });
      expect(stepsOf(board)).toHaveLength(60);
    });

    it("ends a search for the watchdog", async () => {
      const { board, set, pass, read } = await axis({ ...HOMING, home_within: 9999 }, [4, 5, 6]);
      await set("axis", { value: -7, home: true });
      board.run(600_000);
      await pass(60);
      expect(read("axis")).toEqual({ position: near(-250, 3), moving: false, homed: false });
    });
  });

  describe("on a Mega", SLOW, () => {
    it("drives each digital pin and no other", async () => {
      const pins = range(2, 69);
      const { board, set } = await steppedBoard("mega", each(pins, { type: "digital_out" }));
      for (const pin of pins) {
        await set(`p${pin}`, { value: true });
        expect(pins.filter((other) => board.trace(other).state === "high")).toEqual(range(2, pin));
      }
    });

    it("has 15 PWM pins and 16 analog inputs", async () => {
      const [outputs, inputs] = [[...range(2, 13), 44, 45, 46], range(54, 69)];
      const { board, set, pass, read } = await steppedBoard("mega", {
        ...each(outputs, { type: "analog_out" }),
        ...each(inputs, { type: "analog_in" }),
      });
      for (const pin of outputs) await set(`p${pin}`, 2 * pin);
      for (const pin of inputs) board.setVoltage(pin, (pin - 53) * 0.3);
      await pass(30);
      expect(outputs.map((pin) => dutyOf(board.trace(pin)))).toEqual(
        outputs.map((pin) => duty(2 * pin)),
      );
      expect(inputs.map((pin) => read(`p${pin}`).value)).toEqual(
        inputs.map((pin) => near((pin - 53) * 0.3, 0.006)),
      );
    });

    it("counts on each pin that can interrupt", async () => {
      const pins = [2, 3, ...range(10, 15), ...range(18, 21), ...range(50, 53), ...range(62, 69)];
      const { board, pass, read } = await steppedBoard("mega", each(pins, { type: "encoder" }));
      const edges = pins.flatMap((pin, n) =>
        range(0, 3).map((step) => ({ pin, high: step % 2 === 1, atUs: 2000 * n + 400 * step })),
      );
      board.play({ edges });
      await pass(60);
      expect(pins.map((pin) => read(`p${pin}`).value)).toEqual(pins.map(() => 2));
    });

    it("times 24 servos beside a serial connection and a speaker", async () => {
      const pins = range(22, 45);
      const { board, set, pass, read } = await steppedBoard("mega", {
        ...each(pins, { type: "servo", settings: { min_pulse_us: 500, max_pulse_us: 2300 } }),
        gps: { type: "serial", pins: [9, 10], settings: { baud: 4800 } },
        horn: { type: "speaker", pin: 8 },
      });
      for (const pin of pins) await set(`p${pin}`, 2 * pin);
      await set("horn", 440);
      await set("gps", { value: "to the device" });
      board.play({ edges: serialEdges(10, "from the device", 4800) });
      await pass(200);
      for (const pin of pins)
        for (const { widthUs } of pulsesOf(board.trace(pin)))
          expect(widthUs).toEqual(near(500 + 20 * pin, 20));
      expect([serialText(board.trace(9), 4800), read("gps").received]).toEqual([
        "to the device",
        "from the device",
      ]);
      expect(1e6 / waveOf(board.trace(8)).periodUs).toEqual(near(440, 5));
    });
  });
});
