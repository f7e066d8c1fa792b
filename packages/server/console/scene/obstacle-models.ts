import {
  Box3,
  type BufferGeometry,
  Color,
  DoubleSide,
  EdgesGeometry,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshStandardMaterial,
  type Object3D,
  PlaneGeometry,
  SRGBColorSpace,
  Vector3,
} from "three";
import type { ApiMesh } from "../../src/client/mesh-format.js";
import { meshKey } from "../model/meshes.js";
import type { Obstacle } from "../model/surroundings.js";
import { dispose } from "./frame-markers.js";
import { meshGeometry, place, primitiveGeometry } from "./shapes.js";

const OPACITY = 0.14;
/** Faces that meet at less than this many degrees are one round surface. */
const LEAST_EDGE_ANGLE = 30;

export interface ObstacleLook {
  /** For those that have none of their own. */
  readonly colour: string;
  /** A plane has no end, so it is drawn only this far from the point nearest to `centre`. */
  readonly reach: number;
  readonly centre: Vector3;
}

interface Entry {
  readonly obstacle: Obstacle;
  /** Undefined for a mesh that is not there. */
  readonly model: Object3D | undefined;
}

/** Obstacles, see-through and outlined, so that they hide nothing and are not taken for objects. */
export class ObstacleModels {
  readonly group = new Group();
  /** By their JSON, so that a change of one leaves the others as they are. */
  readonly #entries = new Map<string, Entry>();
  readonly #meshes = new Map<string, ApiMesh>();
  #obstacles: readonly Obstacle[] = [];
  #look: ObstacleLook = { colour: "gray", reach: 1, centre: new Vector3() };

  /** How many are drawn. */
  get count(): number {
    return this.group.children.length;
  }

  /** What is drawn, in words. */
  get summary(): string[] {
    const names = [...this.#entries.values()].flatMap(({ obstacle, model }) =>
      model ? obstacle.name : [],
    );
    return names.length > 0 ? [`obstacles: ${names.sort().join(", ")}`] : [];
  }

  /** Of those that have an end. */
  get bounds(): Box3[] {
    return [...this.#entries.values()].flatMap(({ obstacle, model }) =>
      model && obstacle.kind !== "plane" ? new Box3().setFromObject(model) : [],
    );
  }

  set(obstacles: readonly Obstacle[]): void {
    this.#obstacles = obstacles;
    const wanted = new Set(obstacles.map((one) => JSON.stringify(one)));
    const used = new Set(obstacles.flatMap((one) => (one.kind === "mesh" ? meshKey(one) : [])));
    for (const key of this.#meshes.keys()) if (!used.has(key)) this.#meshes.delete(key);
    this.#rebuild((obstacle) => !wanted.has(JSON.stringify(obstacle)));
  }

  setMesh(key: string, mesh: ApiMesh): void {
    this.#meshes.set(key, mesh);
    this.#rebuild((obstacle) => obstacle.kind === "mesh" && meshKey(obstacle) === key);
  }

  setLook(look: ObstacleLook): void {
    this.#look = look;
    this.#rebuild(() => true);
  }

  /** Keeps what is drawn of each plane near a robot that travels. */
  centreOn(centre: Vector3): void {
    for (const { obstacle, model } of this.#entries.values())
      if (model && obstacle.kind === "plane") slideTowards(model, centre);
  }

  #rebuild(isOutdated: (obstacle: Obstacle) => boolean): void {
    for (const [key, { obstacle, model }] of this.#entries) {
      if (!isOutdated(obstacle)) continue;
      if (model) dispose(model.removeFromParent());
      this.#entries.delete(key);
    }
    for (const obstacle of this.#obstacles) {
      const key = JSON.stringify(obstacle);
      if (this.#entries.has(key)) continue;
      const model = this.#modelOf(obstacle);
      if (model) this.group.add(model);
      this.#entries.set(key, { obstacle, model });
    }
  }

  #modelOf(obstacle: Obstacle): Object3D | undefined {
    const geometry = this.#geometryOf(obstacle);
    if (!geometry) return undefined;
    const own = obstacle.color;
    const color = own
      ? new Color().setRGB(own[0], own[1], own[2], SRGBColorSpace)
      : new Color(this.#look.colour);
    const isMesh = obstacle.kind === "mesh";
    const model = new Mesh(
      geometry,
      new MeshStandardMaterial({
        color,
        transparent: true,
        opacity: OPACITY,
        depthWrite: false,
        side: DoubleSide,
        forceSinglePass: true,
        flatShading: isMesh,
        // A fixed object often has the very same faces.
        polygonOffset: true,
        polygonOffsetFactor: -1,
        polygonOffsetUnits: -1,
      }),
    );
    // Finding the edges of a large mesh would hold up the page.
    if (!isMesh) {
      const edges = new EdgesGeometry(geometry, LEAST_EDGE_ANGLE);
      model.add(new LineSegments(edges, new LineBasicMaterial({ color })));
    }
    place(model, obstacle.pose);
    if (obstacle.kind === "plane") slideTowards(model, this.#look.centre);
    return model;
  }

  #geometryOf(obstacle: Obstacle): BufferGeometry | undefined {
    const side = this.#look.reach * 2;
    if (obstacle.kind === "plane") return new PlaneGeometry(side, side);
    if (obstacle.kind !== "mesh") return primitiveGeometry(obstacle);
    const mesh = this.#meshes.get(meshKey(obstacle));
    return mesh && meshGeometry(mesh);
  }
}

function slideTowards(plane: Object3D, point: Vector3): void {
  const { x, y } = plane.worldToLocal(point.clone());
  plane.translateX(x).translateY(y);
}
