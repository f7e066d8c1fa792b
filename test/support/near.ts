import { expect } from "vitest";

/** Matches a number within `tolerance` of `target`. */
export const near = (target: number, tolerance: number) =>
  expect.toSatisfy((value) => Math.abs(value - target) <= tolerance, `${target} ± ${tolerance}`);
