// Obstacles in MuJoCo's own XML.
import { IDENTITY, type RayTarget } from "@bowler-sdk/plugins/geometry";
import { HARD, TOUCHES } from "./objects.js";
import { geomOf, meshAsset } from "./shapes.js";
import { element, placed } from "./xml.js";

export function obstacleAssets(obstacles: readonly RayTarget[]): string[] {
  return obstacles.map(({ triangles }, index) =>
    triangles ? meshAsset(`obstacle${index}`, triangles) : "",
  );
}

/** The body of `obstacles[N]` is named `obstacleN`. It is empty if its mesh could not be loaded. */
export function obstacleBodies(obstacles: readonly RayTarget[]): string[] {
  return obstacles.map((obstacle, index) => {
    const name = `obstacle${index}`;
    const shape =
      obstacle.kind === "plane"
        ? { type: "plane", size: [0, 0, 1] }
        : { ...geomOf({ ...obstacle, pose: IDENTITY }), mesh: obstacle.triangles && name };
    const geom = element("geom", { ...shape, ...HARD, contype: 0, conaffinity: TOUCHES.all });
    const isMissing = obstacle.kind === "mesh" && !obstacle.triangles;
    return element("body", { name, ...placed(obstacle.pose) }, isMissing ? [] : [geom]);
  });
}
