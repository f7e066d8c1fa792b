import { Vector3 } from "three";
import { expect, it } from "vitest";
import { Trail } from "./trail.js";

it("keeps only its newest points, and starts anew after a leap", () => {
  const trail = new Trail({ points: 11, spacing: 10 });
  for (let x = 0; x <= 1000; x++) trail.extend(new Vector3(x, 0, 0), 50);
  expect(trail.length).toBe(100);
  trail.extend(new Vector3(1051, 0, 0), 50);
  expect(trail.length).toBe(0);
});
