import fc from "fast-check";
import { expect, it } from "vitest";
import { outerCorners } from "./outer-hull.js";

/** Points that are spread evenly over a ball of radius 1. */
const spiral = (count: number) =>
  Array.from({ length: count }, (_, index) => {
    const z = 1 - (2 * index + 1) / count;
    const [across, angle] = [Math.sqrt(1 - z * z), index * 2.399963];
    return [across * Math.cos(angle), across * Math.sin(angle), z];
  });

const reach = (points: number[][], [a, b, c]: number[]) =>
  points.reduce((most, [x, y, z]) => Math.max(most, a * x + b * y + c * z), -Infinity);

it("reaches as far as the mesh in every direction, and hardly further, even if that is flat or a line", () => {
  const size = fc.constantFrom(0, 0.2, 5, 40, 900);
  const property = fc.property(
    size,
    size,
    size,
    fc.integer({ min: 3, max: 2500 }),
    (a, b, c, count) => {
      const mesh = spiral(count).map(([x, y, z]) =>
        [a * x + 0.3 * b * y + 70, b * y - 0.2 * c * z, c * z].map(Math.fround),
      );
      const hull = outerCorners({ positions: Float32Array.from(mesh.flat()) }).map(
        ({ x, y, z }) => [x, y, z],
      );
      const excess = spiral(150).map(
        (direction) => reach(hull, direction) - reach(mesh, direction),
      );
      expect(Math.min(...excess)).toBeGreaterThan(-1e-6);
      expect(Math.max(...excess)).toBeLessThan(0.151);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
});
