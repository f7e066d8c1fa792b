// What `body` has for a robot's obstacles.
import type { DeviceDefinition } from "@bowler-sdk/adpp";
import type { CollisionGuard } from "../motion/collision-guard.js";
import { withAdppStatus, withLaterFunctions } from "./device-parts.js";

/**
 * The functions drive nothing, and a runtime takes every category but `READ` for actuating. It would
 * then ask `body` for a safe state and for re-arming, and refuse a new obstacle during a stop.
 */
const category = "READ";

export function withObstacles(body: DeviceDefinition, guard: CollisionGuard): DeviceDefinition {
  const signals: DeviceDefinition["signals"] = {
    ...body.signals,
    obstacles: {
      type: "string",
      description: "What no move may touch, as a JSON list",
      read: () => guard.obstaclesJson,
    },
  };
  return withLaterFunctions(
    { ...body, signals },
    {
      set_obstacle: {
        description: "Add an obstacle, or replace the one of its name",
        category,
        args: { obstacle: { type: "string", description: "JSON, spelled as in a robot file" } },
        results: { name: { type: "string" } },
        run: async ({ obstacle }) => ({
          name: await withAdppStatus(guard.setObstacle(String(obstacle))),
        }),
      },
      remove_obstacle: {
        description: "Remove an obstacle",
        category,
        args: { name: { type: "string" } },
        run: ({ name }) => withAdppStatus(guard.removeObstacle(String(name))),
      },
    },
  );
}
