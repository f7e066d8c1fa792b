import {
  BufferGeometry,
  DirectionalLight,
  Float32BufferAttribute,
  Group,
  HemisphereLight,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  PlaneGeometry,
  ShadowMaterial,
  type Vector3,
} from "three";
import { axes } from "./frame-markers.js";

/** The lights, the grid and the world's axes, for a scene that reaches `reach` millimetres. */
export class Floor extends Group {
  readonly #cell: number;
  /** All but the axes, which stay at the origin. */
  readonly #patch = new Group();

  constructor(reach: number, z: number, colour: (name: string) => string) {
    super();
    const sky = new HemisphereLight(0xffffff, 0x60687a, 1.9);
    sky.position.set(0, 0, 1);
    const sun = new DirectionalLight(0xffffff, 1.9);
    sun.position.set(reach * 0.7, -reach * 0.9, reach * 3);
    sun.castShadow = true;
    sun.shadow.radius = 3;
    const edge = reach * 1.6;
    Object.assign(sun.shadow.camera, {
      left: -edge,
      right: edge,
      top: edge,
      bottom: -edge,
      far: reach * 8,
    });

    this.#cell = cellFor(reach);
    const lines = new LineBasicMaterial({
      color: colour("scene-grid"),
      vertexColors: true,
      transparent: true,
    });
    const grid = new LineSegments(fadingGrid(this.#cell, edge), lines);
    const shade = new ShadowMaterial({ opacity: 0.2, depthWrite: false });
    const ground = new Mesh(new PlaneGeometry(edge * 2, edge * 2), shade);
    ground.receiveShadow = true;
    this.#patch.add(sun, sun.target, grid, ground).position.z = z;
    this.add(sky, this.#patch, axes(reach / 3.5, colour("muted")));
  }

  /** Keeps the grid under a robot that walks. It moves by whole cells, and so seems to stay. */
  centreOn({ x, y }: Vector3): void {
    const snapped = (value: number): number => Math.round(value / this.#cell) * this.#cell;
    this.#patch.position.setX(snapped(x)).setY(snapped(y));
  }
}

/** 1, 2 or 5 times a power of ten, so that the grid can be counted. */
function cellFor(reach: number): number {
  const power = 10 ** Math.floor(Math.log10(reach / 5));
  return power * ([5, 2].find((factor) => factor * power <= reach / 5) ?? 1);
}

function fadingGrid(cell: number, radius: number): BufferGeometry {
  const count = Math.ceil(radius / cell);
  const steps = Array.from({ length: 2 * count + 1 }, (_, index) => (index - count) * cell);
  const ends = steps.flatMap((x) =>
    steps.flatMap(
      (y) =>
        [
          [x, y],
          [x + cell, y],
          [x, y],
          [x, y + cell],
        ] as const,
    ),
  );
  const opacity = (x: number, y: number): number =>
    Math.max(0, 1 - (Math.hypot(x, y) / radius) ** 2);
  return new BufferGeometry()
    .setAttribute(
      "position",
      new Float32BufferAttribute(
        ends.flatMap(([x, y]) => [x, y, 0]),
        3,
      ),
    )
    .setAttribute(
      "color",
      new Float32BufferAttribute(
        ends.flatMap(([x, y]) => [1, 1, 1, opacity(x, y)]),
        4,
      ),
    );
}
