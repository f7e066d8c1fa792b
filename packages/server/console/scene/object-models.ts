import { Box3, Group, Mesh, type Object3D } from "three";
import { isSoundPose, POSE_PARTS } from "../model/shapes.js";
import type { SceneObject } from "../model/surroundings.js";
import { Paints } from "./paints.js";
import type { ValueOf } from "./robot-model.js";
import { place, primitiveGeometry } from "./shapes.js";

/** A simulation's objects. Each is drawn once its pose is known. */
export class ObjectModels {
  readonly group = new Group();
  readonly paints = new Paints();
  readonly #models = new Map<string, Group>();
  #values = "";

  constructor(objects: readonly SceneObject[]) {
    for (const { name, shapes } of objects) {
      const model = Object.assign(new Group(), { visible: false });
      for (const shape of shapes) {
        const material = this.paints.materialOf(shape.color ?? "object");
        const mesh = new Mesh(primitiveGeometry(shape), material);
        mesh.castShadow = mesh.receiveShadow = true;
        place(mesh, shape.pose);
        model.add(mesh);
      }
      this.#models.set(name, model);
      this.group.add(model);
    }
  }

  get shown(): [name: string, model: Object3D][] {
    return [...this.#models].filter(([, { visible }]) => visible);
  }

  get bounds(): Box3[] {
    return this.shown.map(([, model]) => new Box3().setFromObject(model, true));
  }

  /** Returns whether any has moved visibly. Physics never leaves one quite still. */
  setPoses(valueOf: ValueOf): boolean {
    const poses = [...this.#models].map(([name, model]) => {
      const pose = Object.fromEntries(POSE_PARTS.map((part) => [part, valueOf(name, part)]));
      model.visible = isSoundPose(pose);
      if (isSoundPose(pose)) place(model, pose);
      return POSE_PARTS.map((part) => Math.round((pose[part] ?? NaN) * 1e3));
    });
    const before = this.#values;
    this.#values = poses.join();
    return this.#values !== before;
  }
}
