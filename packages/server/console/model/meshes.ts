import { robotParts } from "@bowler-sdk/plugins/geometry";
import type { ApiMesh } from "../../src/client/mesh-format.js";
import { failureOf, readMesh, readObstacleMesh } from "./api.js";
import type { Robot } from "./robots.js";
import type { Plane, Shape } from "./shapes.js";

export type MeshShape = Extract<Shape, { kind: "mesh" }>;

export interface MeshProgress {
  readonly total: number;
  readonly done: number;
  /** Why each of those that are done, but cannot be drawn, was not loaded. */
  readonly problems: readonly string[];
}

/** Shapes with the same key have the same triangles. */
export function meshKey({ file, scale }: MeshShape): string {
  return JSON.stringify([file, scale.x, scale.y, scale.z]);
}

/** In the order by which the machine numbers them. */
export function meshKeys(shapes: readonly (Shape | Plane)[]): string[] {
  return shapes.flatMap((shape) => (shape.kind === "mesh" ? meshKey(shape) : []));
}

interface LoadOptions {
  readonly signal: AbortSignal;
  readonly onMesh: (key: string, mesh: ApiMesh) => void;
  readonly onProgress: (progress: MeshProgress) => void;
}

export function loadRobotMeshes(robot: Robot, options: LoadOptions): Promise<void> {
  const keys = meshKeys(robotParts(robot).flatMap(({ visuals }) => visuals));
  return loadMeshes(keys, (number) => readMesh(robot.providerId, number), options);
}

/** `keys` are the `meshKeys` of all of the robot's obstacles. */
export function loadObstacleMeshes(
  robot: Robot,
  keys: readonly string[],
  options: LoadOptions,
): Promise<void> {
  return loadMeshes(keys, (number) => readObstacleMesh(robot.providerId, number), options);
}

/** Fetches each different mesh once. */
async function loadMeshes(
  keys: readonly string[],
  fetchMesh: (number: number) => Promise<ApiMesh>,
  { signal, onMesh, onProgress }: LoadOptions,
): Promise<void> {
  const numbers = new Map(keys.map((key, number) => [key, number]));
  let progress: MeshProgress = { total: numbers.size, done: 0, problems: [] };
  onProgress(progress);
  for (const [key, number] of numbers) {
    const problems = [...progress.problems];
    const mesh = await fetchMesh(number).catch(
      (error: unknown) => void problems.push(failureOf(error).message),
    );
    if (signal.aborted) return;
    if (mesh) onMesh(key, mesh);
    progress = { ...progress, done: progress.done + 1, problems };
    onProgress(progress);
  }
}
