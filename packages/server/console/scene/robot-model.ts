// A robot's parts as nested groups, in millimetres with z up.
import { DEFAULT_RADIUS_MM, robotParts, turnZTo } from "@bowler-sdk/plugins/geometry";
import { Box3, Group, Mesh, type Object3D, SphereGeometry, Vector3 } from "three";
import type { ApiMesh } from "../../src/client/mesh-format.js";
import type { Limb, Pose, Robot, RobotPart } from "../model/robots.js";
import { Paints } from "./paints.js";
import { PartModel } from "./part-model.js";
import { cylinder, meshGeometry, place } from "./shapes.js";
import { WheelModels } from "./wheel-models.js";

/** The value of a signal of one of the robot's devices, if it is known. */
export type ValueOf = (device: string, signal: string) => number | undefined;

export class RobotModel {
  readonly body: Group = new Group();
  readonly tips = new Map<string, Object3D>();
  readonly paints = new Paints();
  /** Whether any part has shapes of its own, so that its links say little of its size. */
  readonly hasShapes: boolean;
  readonly wheels: WheelModels | undefined;
  readonly #robot: Robot;
  readonly #parts = new Map<string, PartModel>();
  #values = "";

  constructor(robot: Robot) {
    this.#robot = robot;
    const parts = robotParts(robot);
    this.hasShapes = parts.some(({ visuals, plain }) => visuals !== plain);
    for (const part of parts) {
      const model = new PartModel(part, this.paints, part.link?.radius ?? DEFAULT_RADIUS_MM);
      this.#parts.set(part.name, model);
      if (part.parent === undefined) this.body = model.mount;
      else this.#parts.get(part.parent)?.frame.add(model.mount);
    }
    for (const limb of robot.limbs) {
      this.#addMount(limb);
      this.#addTip(limb);
    }
    this.wheels = robot.body.wheels && new WheelModels(robot.body.wheels, this.body, this.paints);
  }

  /** What is drawn, in words. It is empty for a robot of plain shapes. */
  get summary(): string[] {
    const parts = [...this.#parts.values()];
    const meshes = parts.reduce((sum, { meshCount }) => sum + meshCount, 0);
    const plain = parts.filter(({ isPlain }) => isPlain).length;
    return this.hasShapes ? [`meshes: ${meshes}`, `plain parts: ${plain}`] : [];
  }

  /** Returns whether anything has moved. */
  setPose(valueOf: ValueOf): boolean {
    const start = Object.entries(this.#robot.body.pose) as [keyof Pose, number][];
    const pose = start.map(([key, value]) => [key, valueOf("body", key) ?? value]);
    place(this.body, Object.fromEntries(pose) as Pose);
    const joints = [...this.#parts.values()].map((model) => {
      const value = jointValue(model.part, valueOf);
      model.setValue(value);
      return value;
    });
    const before = this.#values;
    this.#values = [pose, joints].join();
    return this.#values !== before;
  }

  /** The height of what it stands on. A plain arm stands on its body, and may reach below that. */
  lowestZ(): number {
    const own = this.#parts.get("body")?.frame.children.filter((child) => child instanceof Mesh);
    const standing = this.hasShapes || this.#robot.body.mobile ? [this.body] : (own ?? []);
    this.body.updateMatrixWorld();
    return standing.reduce((box, object) => box.expandByObject(object, true), new Box3()).min.z;
  }

  setMesh(key: string, mesh: ApiMesh): void {
    const loaded = { geometry: meshGeometry(mesh), colors: mesh.colors };
    for (const part of this.#parts.values()) part.setMesh(key, loaded);
  }

  /** With no shape or size for its body, an arm stands on a plate, and other limbs hang from struts. */
  #addMount(limb: Limb): void {
    const { limbs, body } = this.#robot;
    const model = this.#parts.get("body");
    if (limb.parent || body.size || !model?.isPlain) return;
    const radius = thicknessOf(limb);
    const length = new Vector3().copy(limb.root).length();
    if (length > 0) {
      const strut = cylinder(Math.min(radius, DEFAULT_RADIUS_MM), length).translate(
        0,
        0,
        length / 2,
      );
      place(model.addFitting(strut, "base"), turnZTo(limb.root));
    } else if (limbs.length === 1 && !body.mobile) {
      const plate = cylinder(radius * 3.6, radius * 1.4, radius * 4).translate(0, 0, -radius / 2);
      place(model.addFitting(plate, "base"), limb.root);
    }
  }

  #addTip(limb: Limb): void {
    const last = limb.links.at(-1);
    const { end } = this.#parts.get(`${limb.name}/${last?.name ?? ""}`)?.part ?? {};
    if (!end) return;
    // A ball as thick as a plain link would hide a gripper's fingers.
    const radius = thicknessOf(limb) * (this.hasShapes ? 0.35 : 1.05);
    const tip = new Mesh(new SphereGeometry(radius, 24, 16), this.paints.materialOf("tip"));
    tip.castShadow = true;
    place(tip, end.pose);
    this.#parts.get(end.part)?.frame.add(tip);
    this.tips.set(limb.name, tip);
  }
}

/** A joint that mimics is drawn by its leader until it has a reading of its own. */
function jointValue({ limb = "", link }: RobotPart, valueOf: ValueOf): number {
  if (!link) return 0;
  const { mimic } = link;
  const led = mimic && mimic.multiplier * (valueOf(mimic.limb, mimic.link) ?? 0) + mimic.offset;
  return valueOf(limb, link.name) ?? led ?? 0;
}

export function lengthOf({ links }: Limb): number {
  return links.flatMap(({ dh }) => dh).reduce((sum, { d, a }) => sum + Math.hypot(d, a), 0);
}

function thicknessOf(limb: Limb): number {
  return Math.max(1, lengthOf(limb) / 30);
}
