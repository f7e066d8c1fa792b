import type { Pose, SceneObject } from "@bowler-sdk/plugins";
import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import type { MainModule, MjData, MjModel } from "@mujoco/mujoco";
import { at, bodyPoseOf, poseAt, view } from "./arrays.js";
import type { ModelSource } from "./mjcf.js";
import { TOUCHES } from "./objects.js";
import { METRES } from "./units.js";
import { SIDES } from "./wheels.js";

/** The index of its geom, if there is a ground. */
const GROUND = 0;
/** An overlap that is no deeper than this is undone gently. */
const HARMLESS_OVERLAP_MM = 1;

/** The ground, the objects and the obstacles of a loaded model, and how the robot starts among them. */
export class Surroundings {
  readonly objects: readonly SceneObject[];
  readonly #engine: MainModule;
  readonly #model: MjModel;
  readonly #data: MjData;
  readonly #hasGround: boolean;
  /** What each body of the model is called in a message. */
  readonly #names = new Map<number, string>();
  readonly #partBodies: ReadonlyMap<string, number>;
  /** The geoms with which the robot touches things. */
  readonly #robotGeoms: readonly number[];

  constructor(engine: MainModule, model: MjModel, data: MjData, source: ModelSource) {
    const { robot, parts, options, obstacles } = source;
    this.#engine = engine;
    this.#model = model;
    this.#data = data;
    this.#hasGround = options.groundZ !== undefined;
    const bodyOf = (name: string): number =>
      engine.mj_name2id(model, engine.mjtObj.mjOBJ_BODY.value, name);
    this.#partBodies = new Map(parts.map(({ name }, index) => [name, bodyOf(`part${index}`)]));
    for (const [name, body] of this.#partBodies) this.#names.set(body, name);
    for (const side of robot.body.wheels ? SIDES : [])
      this.#names.set(bodyOf(side), `the ${side} wheel`);
    this.#robotGeoms = Array.from({ length: model.ngeom }, (_, geom) => geom).filter(
      (geom) => at(model.geom_contype, geom) !== 0 && this.#names.has(at(model.geom_bodyid, geom)),
    );
    for (const [index, { name }] of obstacles.entries())
      this.#names.set(bodyOf(`obstacle${index}`), `the obstacle "${name}"`);
    this.objects = options.objects.map(({ name, shape, isFixed }, index) => {
      const body = bodyOf(`object${index}`);
      const address = at(model.jnt_qposadr, at(model.body_jntadr, body));
      this.#names.set(body, `the object "${name}"`);
      return {
        name,
        shapes: [{ ...shape, pose: IDENTITY }],
        pose: () => (isFixed ? shape.pose : poseAt(data.qpos, address)),
      };
    });
  }

  /** Where a part of the robot is in the world. */
  poseOf(part: string): Pose {
    // A step leaves the bodies' poses as they were before it.
    this.#engine.mj_kinematics(this.#model, this.#data);
    return bodyPoseOf(this.#data, this.#partBodies.get(part) ?? 0);
  }

  /** A mobile robot that started inside the ground would be thrown out of it. */
  liftClearOfGround(): void {
    if (!this.#hasGround) return;
    const gaps = this.#robotGeoms.map((geom) => this.#heightOf(geom));
    const positions = view(this.#data.qpos);
    positions[2] = at(positions, 2) - Math.min(0, ...gaps);
    this.#engine.mj_forward(this.#model, this.#data);
  }

  /** Lets the shapes that now touch the ground pass through it, where they would jam their joints. */
  exemptFromGround(): void {
    for (const geom of this.#robotGeoms)
      if (this.#heightOf(geom) < HARMLESS_OVERLAP_MM * METRES)
        view(this.#model.geom_contype)[geom] = TOUCHES.objects;
    this.#engine.mj_forward(this.#model, this.#data);
  }

  /** A warning for each object or obstacle that is now well inside an object, or inside the robot. */
  overlaps(): string[] {
    const depths = new Map<string, number>();
    const contacts = this.#data.contact;
    for (let index = 0; index < contacts.size(); index++) {
      const contact = contacts.get(index);
      if (!contact) continue;
      const { geom1, geom2, dist } = contact;
      contact.delete();
      const names = [Math.max(geom1, geom2), Math.min(geom1, geom2)].map((geom) =>
        this.#names.get(at(this.#model.geom_bodyid, geom)),
      );
      const pair = names.join(" and ");
      if (names.every(Boolean)) depths.set(pair, Math.max(depths.get(pair) ?? 0, -dist / METRES));
    }
    contacts.delete();
    return [...depths]
      .filter(([, depth]) => depth > HARMLESS_OVERLAP_MM)
      .map(
        ([pair, depth]) =>
          `${pair} start ${depth.toFixed(1)} mm inside each other, and will be thrown apart`,
      );
  }

  #heightOf(geom: number): number {
    return this.#engine.mj_geomDistance(this.#model, this.#data, GROUND, geom, 1, null);
  }
}
