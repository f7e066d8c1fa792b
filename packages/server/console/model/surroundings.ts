// What is around a robot: a simulation's objects, and the obstacles that its moves must avoid.
import type { Device } from "./machine.js";
import { isSoundShape, type Plane, type Shape } from "./shapes.js";

export interface SceneObject {
  /** The id of its device, whose signals give its pose. */
  readonly name: string;
  readonly shapes: readonly Exclude<Shape, { kind: "mesh" }>[];
}

export type Obstacle = { readonly name: string } & (Shape | Plane);

export function objectsAmong(devices: readonly Device[]): SceneObject[] {
  return devices
    .filter(({ type }) => type === "bowler.object")
    .map(({ id, tags }) => ({
      name: id,
      shapes: listIn<Shape>(tags["bowler.shapes"], isSoundShape).filter(
        (shape) => shape.kind !== "mesh",
      ),
    }));
}

/** `json` is the signal `obstacles` of a robot's body, which an older recording lacks. */
export function obstaclesIn(json: string | undefined): Obstacle[] {
  return listIn<Obstacle>(json, (one) => typeof one.name === "string" && isSoundShape(one));
}

/** Any provider may have a tag or a signal of these names, with anything in it. */
function listIn<Item>(json: string | undefined, isSound: (item: Item) => boolean): Item[] {
  try {
    return (JSON.parse(json ?? "[]") as Item[]).filter(isSound);
  } catch {
    return [];
  }
}
