import { expect, it } from "vitest";
import { OnOff, Pid } from "./control-laws.js";

const HEATER = { min: 0, max: 100, sign: 1 };

it("does not wind up, so it leaves its limit as soon as the error turns", () => {
  const pid = new Pid(HEATER);
  const tuning = { setpoint: 50, kp: 4, ki: 1 };
  for (let second = 0; second < 3600; second++) pid.step(tuning, 40, 1);
  expect([pid.step(tuning, 40, 1), pid.integral]).toEqual([100, 60]);
  expect(pid.step(tuning, 51, 1)).toBe(55);
});

it("takes the derivative of the input through a first-order filter, and none of the setpoint", () => {
  const pid = new Pid({ ...HEATER, min: -100 });
  const tuning = { setpoint: 0, kp: 0, kd: 10, filter_ms: 1000 };
  pid.step(tuning, 0, 0);
  expect(pid.step({ ...tuning, setpoint: 50 }, 0, 0.001)).toBe(0);
  for (let ms = 1; ms <= 3000; ms++) {
    // The answer to a ramp of 2 for each second.
    const expected = -10 * 2 * (1 - Math.exp(-ms / 1000));
    expect(pid.step(tuning, (2 * ms) / 1000, 0.001)).toBeCloseTo(expected, 1);
  }
});

it("changes its gains without a bump, and takes over at a given output", () => {
  const pid = new Pid(HEATER);
  pid.reset(35);
  expect(pid.step({ setpoint: 50, kp: 4, ki: 1 }, 45, 0)).toBe(35);
  const sharper = { setpoint: 50, kp: 12, ki: 3, kd: 5 };
  expect(pid.step(sharper, 45, 0)).toBe(35);
  expect(pid.step(sharper, 46, 0)).toBe(23);
});

it("leaves the integral alone when the output is at its limit before and after a change", () => {
  const pid = new Pid(HEATER);
  pid.step({ setpoint: 50, kp: 8, ki: 1 }, 20, 0);
  expect([pid.step({ setpoint: 50, kp: 16, ki: 1 }, 20, 1), pid.integral]).toEqual([100, 0]);
});

it.each([
  [1, 40],
  [0.25, 10],
  [0, 0],
])("with a setpoint weight of %d, jumps by %d", (setpoint_weight, jump) => {
  const pid = new Pid(HEATER);
  const tuning = { setpoint: 20, kp: 4, ki: 1, setpoint_weight };
  pid.step(tuning, 20, 0);
  expect(pid.step({ ...tuning, setpoint: 30 }, 20, 0)).toBe(jump);
});

it("drives a cooler the other way", () => {
  expect(new Pid({ ...HEATER, sign: -1 }).step({ setpoint: 4, kp: 5, ki: 1 }, 10, 2)).toBe(42);
});

it.each([
  [1, [37, 36.5, 36.4, 37.4, 37.5, 36.6]],
  [-1, [37, 37.5, 37.6, 36.6, 36.5, 37.4]],
])("switches only at the edges of its band, with the sign %d", (sign, inputs) => {
  const law = new OnOff({ ...HEATER, sign });
  const outputs = inputs.map((input) => law.step({ setpoint: 37, band: 1 }, input));
  expect(outputs).toEqual([0, 0, 100, 100, 0, 0]);
});
