// A robot's DH chains as nested groups, in millimetres with z up.
import {
  BoxGeometry,
  type BufferGeometry,
  CapsuleGeometry,
  CylinderGeometry,
  Group,
  MathUtils,
  Mesh,
  MeshStandardMaterial,
  type Object3D,
  SphereGeometry,
} from "three";
import type { Limb, Link, Pose, Robot } from "../model/robots.js";

const { degToRad } = MathUtils;

/** The value of a signal of one of the robot's devices, if it is known. */
export type ValueOf = (device: string, signal: string) => number | undefined;

export function place(object: Object3D, { x, y, z, qw, qx, qy, qz }: Pose): void {
  object.position.set(x, y, z);
  object.quaternion.set(qx, qy, qz, qw).normalize();
}

export class RobotModel {
  readonly body = new Group();
  readonly tips = new Map<string, Object3D>();
  readonly paints = {
    link: new MeshStandardMaterial({ roughness: 0.45 }),
    joint: new MeshStandardMaterial({ roughness: 0.35 }),
    base: new MeshStandardMaterial({ roughness: 0.7 }),
    tip: new MeshStandardMaterial({ roughness: 0.3 }),
  };
  readonly #robot: Robot;
  readonly #movers: ((valueOf: ValueOf) => void)[] = [];
  /** The end of each link, by limb and link, for the limbs that are nested on one. */
  readonly #ends = new Map<string, Object3D>();

  constructor(robot: Robot) {
    this.#robot = robot;
    const { pose, size } = robot.body;
    place(this.body, pose);
    if (size) this.#add(this.body, new BoxGeometry(size.x, size.y, size.z), "base");
    for (const limb of robot.limbs) this.#addLimb(limb);
  }

  setPose(valueOf: ValueOf): void {
    const parts = Object.entries(this.#robot.body.pose) as [keyof Pose, number][];
    const pose = parts.map(([part, start]) => [part, valueOf("body", part) ?? start]);
    place(this.body, Object.fromEntries(pose) as Pose);
    for (const move of this.#movers) move(valueOf);
  }

  #addLimb(limb: Limb): void {
    const { name, parent, root, links } = limb;
    const radius = Math.max(1, lengthOf(limb) / 30);
    let frame: Object3D = new Group();
    place(frame, root);
    (this.#ends.get(`${parent?.limb ?? ""}/${parent?.link ?? ""}`) ?? this.body).add(frame);
    if (!parent && !this.#robot.body.size) this.#addMount(frame, radius);

    links.forEach((link, index) => {
      // Tapering makes it plain which end is the tip.
      frame = this.#addLink(
        frame,
        name,
        link,
        link.radius ?? radius * (1.1 - (0.4 * index) / links.length),
      );
      this.#ends.set(`${name}/${link.name}`, frame);
    });
    this.#add(frame, new SphereGeometry(radius * 1.05, 24, 16), "tip");
    this.tips.set(name, frame);
  }

  /** An arm stands on a plate. The limbs of anything else hang from its middle. */
  #addMount(root: Object3D, radius: number): void {
    if (this.#robot.limbs.length === 1 && !this.#robot.body.mobile) {
      this.#add(
        root,
        alongZ(new CylinderGeometry(radius * 3.6, radius * 4, radius * 0.8, 48)),
        "base",
      );
      return;
    }
    const length = root.position.length();
    const strut = this.#add(this.body, alongZ(new CapsuleGeometry(radius, length, 6, 16)), "base");
    strut.position.copy(root.position).multiplyScalar(0.5);
    if (length > 0)
      strut.quaternion.setFromUnitVectors(
        root.position.clone().set(0, 0, 1),
        root.position.clone().normalize(),
      );
  }

  /** Returns the frame at the link's end. */
  #addLink(start: Object3D, limb: string, link: Link, radius: number): Object3D {
    const joint = new Group();
    start.add(joint);
    const valueIn = (valueOf: ValueOf): number => valueOf(limb, link.name) ?? 0;
    if (link.kind === "revolute") {
      this.#add(
        joint,
        alongZ(new CylinderGeometry(radius * 1.6, radius * 1.6, radius * 2.8, 32)),
        "joint",
      );
      this.#add(
        joint,
        alongZ(new CylinderGeometry(radius * 0.7, radius * 0.7, radius * 3.1, 20)),
        "link",
      );
      this.#movers.push((valueOf) => (joint.rotation.z = degToRad(valueIn(valueOf))));
    } else if (link.kind === "prismatic") {
      this.#add(start, new BoxGeometry(radius * 2.8, radius * 2.8, radius * 2.8), "joint");
      const rod = this.#add(start, new BoxGeometry(radius, radius, 1).translate(0, 0, 0.5), "base");
      this.#movers.push((valueOf) => {
        joint.position.z = valueIn(valueOf);
        rod.scale.z = joint.position.z || 1e-3;
      });
    }

    let frame: Object3D = joint;
    for (const { d, theta, a, alpha } of link.dh) {
      const turned = new Group().rotateZ(degToRad(theta));
      const bar = (length: number): BufferGeometry =>
        new CapsuleGeometry(radius, Math.abs(length), 6, 24);
      if (d !== 0) this.#add(turned, alongZ(bar(d)).translate(0, 0, d / 2), "link");
      if (a !== 0)
        this.#add(
          turned,
          bar(a)
            .rotateZ(Math.PI / 2)
            .translate(a / 2, 0, d),
          "link",
        );
      const end = new Group().translateZ(d).translateX(a).rotateX(degToRad(alpha));
      frame.add(turned.add(end));
      frame = end;
    }
    return frame;
  }

  #add(parent: Object3D, shape: BufferGeometry, paint: keyof RobotModel["paints"]): Mesh {
    const mesh = new Mesh(shape, this.paints[paint]);
    mesh.castShadow = true;
    parent.add(mesh);
    return mesh;
  }
}

export function lengthOf({ links }: Limb): number {
  return links.flatMap(({ dh }) => dh).reduce((sum, { d, a }) => sum + Math.hypot(d, a), 0);
}

/** Shapes come along y. */
function alongZ(shape: BufferGeometry): BufferGeometry {
  return shape.rotateX(Math.PI / 2);
}
