// MuJoCo measures the distance between two convex shapes. Its model here is no robot: it has two
// geoms of each kind, which take the size and the pose of the two shapes in question. So only a new
// mesh needs a new model.
import type { Pose, Vector } from "@bowler-sdk/plugins";
import { compose, IDENTITY } from "@bowler-sdk/plugins/geometry";
import type { DoubleBuffer, MainModule, MjData, MjModel } from "@mujoco/mujoco";
import type { Hull, Solid } from "./solid.js";

const PLAIN_KINDS = ["plane", "sphere", "capsule", "cylinder", "box"];
const METRES = 0.001;
/** MuJoCo reports this many metres for shapes that are further apart. */
const FURTHEST = 1000;
const OPTIONS = '<option ccd_tolerance="1e-7" ccd_iterations="200"/>';
/** None at first, and then shifts that are too small to matter. */
const NUDGES = [
  undefined,
  { ...IDENTITY, x: 3e-4, y: 2e-4, z: 1e-4 },
  { ...IDENTITY, x: -1e-4, y: 3e-4, z: -2e-4 },
  { ...IDENTITY, x: 2e-4, y: -1e-4, z: -3e-4 },
];

let engine: Promise<MainModule> | undefined;

/** A solid, and the pose in the world of what carries it. */
export interface PlacedSolid {
  readonly solid: Solid;
  readonly frame: Pose;
}

export class Distances {
  readonly #engine: MainModule;
  readonly #model: MjModel;
  readonly #data: MjData;
  readonly #nearestPoints: DoubleBuffer;
  /** Each hull's first geom, and the pose by which MuJoCo has centred and aligned its corners. */
  readonly #meshes = new Map<Hull, { geom: number; offset: Pose }>();

  static async of(hulls: ReadonlySet<Hull>): Promise<Distances> {
    engine ??= import("@mujoco/mujoco").then((module) => module.default());
    return new Distances(await engine, [...hulls]);
  }

  private constructor(loaded: MainModule, hulls: readonly Hull[]) {
    this.#engine = loaded;
    this.#model = loaded.MjModel.from_xml_string(writeModel(hulls));
    this.#data = new loaded.MjData(this.#model);
    this.#nearestPoints = new loaded.DoubleBuffer(6);
    hulls.forEach((hull, index) => {
      const [x = 0, y = 0, z = 0] = view(this.#model.mesh_pos).subarray(3 * index);
      const [qw = 1, qx = 0, qy = 0, qz = 0] = view(this.#model.mesh_quat).subarray(4 * index);
      const offset = { x: x / METRES, y: y / METRES, z: z / METRES, qw, qx, qy, qz };
      this.#meshes.set(hull, { geom: 2 * (PLAIN_KINDS.length + index), offset });
    });
  }

  has(hull: Hull): boolean {
    return this.#meshes.has(hull);
  }

  /** In millimetres. For shapes that overlap, it is minus the shortest shift that would part them. */
  between(a: PlacedSolid, b: PlacedSolid): number {
    const first = this.#setGeom(a, 0);
    // MuJoCo gives exactly 0 when it finds no depth, as may happen with shapes that are aligned.
    for (const nudge of NUDGES) {
      const second = this.#setGeom(nudge ? { ...b, frame: compose(b.frame, nudge) } : b, 1);
      const metres = this.#engine.mj_geomDistance(
        this.#model,
        this.#data,
        first,
        second,
        FURTHEST,
        this.#nearestPoints,
      );
      if (Math.abs(metres) > 0) return metres / METRES;
    }
    throw new Error(`the distance of ${a.solid.owner} from ${b.solid.owner} was not found`);
  }

  /** The point halfway between the two shapes where they are nearest, or overlap most. */
  meetingPoint(a: PlacedSolid, b: PlacedSolid): Vector {
    this.between(a, b);
    const ends = view(this.#nearestPoints.GetView());
    const middle = (axis: number): number =>
      ((ends[axis] ?? 0) + (ends[axis + 3] ?? 0)) / 2 / METRES;
    return { x: middle(0), y: middle(1), z: middle(2) };
  }

  dispose(): void {
    for (const handle of [this.#nearestPoints, this.#data, this.#model]) handle.delete();
  }

  #setGeom({ solid: { shape, hull }, frame }: PlacedSolid, side: 0 | 1): number {
    const mesh = hull && this.#meshes.get(hull);
    const geom = (mesh?.geom ?? 2 * PLAIN_KINDS.indexOf(shape.kind)) + side;
    const pose = compose(frame, compose(shape.pose, mesh?.offset ?? IDENTITY));
    // The engine's memory may move as it grows, so these views are not kept.
    if (!mesh) view(this.#model.geom_size).set(inMetres(halfSizeOf(shape)), 3 * geom);
    view(this.#data.geom_xpos).set(inMetres([pose.x, pose.y, pose.z]), 3 * geom);
    view(this.#data.geom_xmat).set(matrixOf(pose), 9 * geom);
    return geom;
  }
}

function writeModel(hulls: readonly Hull[]): string {
  // The volume of a flat mesh is too small for MuJoCo to find its inertia by.
  const meshes = hulls.map(
    ({ corners }, index) =>
      `<mesh name="${index}" inertia="shell" vertex="${inMetres(corners).join(" ")}"/>`,
  );
  const geoms = [
    ...PLAIN_KINDS.map((kind) => `<geom type="${kind}" size="1 1 1"/>`),
    ...hulls.map((_, index) => `<geom type="mesh" mesh="${index}"/>`),
  ];
  const world = `<worldbody>${geoms.map((geom) => geom + geom).join("")}</worldbody>`;
  return `<mujoco>${OPTIONS}<asset>${meshes.join("")}</asset>${world}</mujoco>`;
}

function halfSizeOf(shape: Solid["shape"]): number[] {
  if (shape.kind === "box") return [shape.size.x / 2, shape.size.y / 2, shape.size.z / 2];
  if (shape.kind === "sphere") return [shape.radius];
  return "length" in shape ? [shape.radius, shape.length / 2] : [];
}

function inMetres(millimetres: readonly number[]): number[] {
  return millimetres.map((value) => value * METRES);
}

function matrixOf({ qw: w, qx: x, qy: y, qz: z }: Pose): number[] {
  // prettier-ignore
  return [
    1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y),
    2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x),
    2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y),
  ];
}

/** MuJoCo's types leave its arrays as `any`. */
function view(array: unknown): Float64Array {
  return array as Float64Array;
}
