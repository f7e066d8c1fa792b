import { robotFile } from "./robots.js";

const RESOURCES = [
  "name: lm, type: dc_motor, pins: [5, 7, 8]",
  "name: rm, type: continuous_servo, pin: 9",
  "name: le, type: encoder, pins: [2, 4]",
  "name: re, type: encoder, pins: [3, 10]",
  "name: sonar, type: ultrasonic, pins: [11, 12], pose: { x: 50 }",
];

export const ENCODERS = {
  left: { motor: "lm", encoder: "le", ticks_per_turn: 360 },
  right: { motor: "rm", encoder: "re", ticks_per_turn: -1000 },
};

/** A robot file whose `body` is on line 2. Its wheels use no encoders unless `keys` say so. */
export function roverFile(keys = {}, { body = {}, head = "", resources = [], files = {} } = {}) {
  const wheels = {
    ...{ kind: "differential", radius: 33, track: 160, max_speed: 300 },
    ...{ left: { motor: "lm" }, right: { motor: "rm" }, ...keys },
  };
  const text = `body: ${JSON.stringify({ mobile: true, wheels, ...body })}\n${head}`;
  return robotFile(text, [...RESOURCES, ...resources], files);
}
