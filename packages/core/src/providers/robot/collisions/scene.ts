// This loads MuJoCo and reads meshes, so only a worker thread may import more than its types.
import type { Obstacle, RobotDescription, Vector } from "@bowler-sdk/plugins";
import { distance, IDENTITY, place as placePoint } from "@bowler-sdk/plugins/geometry";
import { BowlerError, isBowlerError } from "../../../base/errors.js";
import type { CollisionSettings } from "../../../robot/file/collision-settings.js";
import type { RobotPath } from "../motion/collision-guard.js";
import { Distances, type PlacedSolid } from "./distances.js";
import { JointPath } from "./joint-path.js";
import { PartTree } from "./part-tree.js";
import { SolidLoader, type Solid } from "./solid.js";
import { firstTouch, TOUCH_MM, type Approach } from "./sweep.js";

/** While the balls around two shapes are this far apart, their gap stands in for the distance. */
const FAR_MM = 15;

export type SceneRobot = Pick<RobotDescription, "body" | "limbs"> &
  Omit<CollisionSettings, "obstacles">;

export type SceneRequest =
  { readonly path: RobotPath } | { readonly obstacles: readonly Obstacle[] };

export interface Contact {
  readonly part: string;
  /** Another part, or an obstacle. */
  readonly other: string;
  /** In the world frame. */
  readonly point: Vector;
  /** Undefined if only the end of the move is known. */
  readonly timeMs: number | undefined;
  /** Whether they are in contact at the start, and would go deeper. */
  readonly isDeeper: boolean;
}

type Pair = readonly [Solid, Solid];

/** A robot among its obstacles. */
export class Scene {
  readonly #robot: SceneRobot;
  readonly #tree: PartTree;
  readonly #loader = new SolidLoader();
  #distances: Distances | undefined;
  /** The solids of each part, in the order of the parts. */
  #parts: Solid[][] | undefined;
  /** For each two parts, or a part and an obstacle, the pairs of their solids. */
  #selfPairs: Pair[][] | undefined;
  #pairs: Pair[][] | undefined;

  constructor(robot: SceneRobot) {
    this.#robot = robot;
    this.#tree = new PartTree(robot);
  }

  /** Takes these obstacles in place of the present ones, which stay if it fails. */
  async use(obstacles: readonly Obstacle[]): Promise<void> {
    const parts = (this.#parts ??= await this.#loadParts());
    const around: Solid[] = [];
    for (const obstacle of obstacles)
      around.push(await this.#load(obstacle.name, obstacle, `the obstacle ${obstacle.name}`));
    const hulls = new Set([...parts.flat(), ...around].flatMap(({ hull }) => hull ?? []));
    const before = this.#distances;
    if (!before || [...hulls].some((hull) => !before.has(hull))) {
      this.#distances = await Distances.of(hulls);
      before?.dispose();
    }
    this.#loader.keep(hulls);
    this.#selfPairs ??= this.#robot.selfCollision ? this.#findSelfPairs(parts) : [];
    const withObstacles = parts.flatMap((part) => around.map((solid) => pairsOf(part, [solid])));
    this.#pairs = [...withObstacles, ...this.#selfPairs];
  }

  firstContact(rows: RobotPath): Contact | undefined {
    if (!this.#pairs) throw new Error("the obstacles have not been loaded");
    const path = new JointPath(rows, this.#tree.jointCount);
    if (path.end === 0) return this.#contactAtEnd(this.#pairs, path, rows.limb);
    let first: Contact | undefined;
    let limit = Infinity;
    for (const pair of this.#pairs.flat()) {
      const approach = this.#approachOf(pair, path);
      const touch = approach && firstTouch(approach, limit);
      if (!touch) continue;
      limit = touch.place;
      const { isDeeper } = touch;
      first = { ...this.#meetingOf(pair, path, limit), timeMs: path.timeAt(limit), isDeeper };
    }
    return first;
  }

  /** Undefined if the path does not move the two against each other. */
  #approachOf(pair: Pair, path: JointPath): Approach | undefined {
    const levers = this.#tree.leversBetween(...pair, path).filter(({ joint }) => path.moves(joint));
    if (levers.length === 0) return undefined;
    return {
      end: path.end,
      distanceAt: (place) => this.#distanceAt(pair, path, place),
      advance: (from, mm) => path.advance(levers, from, mm),
    };
  }

  /** With no start to compare with, only a contact that no move could end is excused. */
  #contactAtEnd(all: readonly Pair[][], end: JointPath, limb: string): Contact | undefined {
    const moved = this.#tree.jointsMovedBy(limb);
    for (const pairs of all) {
      const touching = pairs.find(
        (pair) =>
          this.#tree.leversBetween(...pair, end).some(({ joint }) => moved.includes(joint)) &&
          this.#distanceAt(pair, end, 0) < TOUCH_MM,
      );
      if (touching && !this.#alwaysTouch(pairs, this.#tree.samples(end.bodyPose)))
        return { ...this.#meetingOf(touching, end, 0), timeMs: undefined, isDeeper: false };
    }
    return undefined;
  }

  #findSelfPairs(solids: readonly Solid[][]): Pair[][] {
    const { parts } = this.#tree;
    const samples = this.#tree.samples(IDENTITY);
    const isLeftOut = (outer: string, inner: string): boolean =>
      this.#tree.isMountedOn(outer, inner) ||
      this.#robot.ignoredPairs.some((names) => names.includes(outer) && names.includes(inner));
    return parts.flatMap((outer, index) =>
      parts.slice(0, index).flatMap((inner, at) => {
        const pairs = pairsOf(solids[index] ?? [], solids[at] ?? []);
        return isLeftOut(outer.name, inner.name) || this.#alwaysTouch(pairs, samples)
          ? []
          : [pairs];
      }),
    );
  }

  #alwaysTouch(pairs: readonly Pair[], samples: JointPath): boolean {
    for (let row = 0; row <= samples.end; row++)
      if (!pairs.some((pair) => this.#distanceAt(pair, samples, row) < TOUCH_MM)) return false;
    return true;
  }

  #distanceAt(pair: Pair, path: JointPath, place: number): number {
    const [a, b] = this.#placed(pair, path, place);
    const [first, second] = [a.solid.ball, b.solid.ball];
    const centers = distance(placePoint(a.frame, first.center), placePoint(b.frame, second.center));
    const gap = centers - first.radius - second.radius;
    return gap > FAR_MM ? gap : this.#measuring().between(a, b);
  }

  #meetingOf(pair: Pair, path: JointPath, place: number): Omit<Contact, "timeMs" | "isDeeper"> {
    const point = this.#measuring().meetingPoint(...this.#placed(pair, path, place));
    return { part: pair[0].owner, other: pair[1].owner, point };
  }

  #placed([a, b]: Pair, path: JointPath, place: number): [PlacedSolid, PlacedSolid] {
    return [
      { solid: a, frame: this.#tree.frameOf(a, path, place) },
      { solid: b, frame: this.#tree.frameOf(b, path, place) },
    ];
  }

  #measuring(): Distances {
    if (!this.#distances) throw new Error("the shapes have not been loaded");
    return this.#distances;
  }

  async #loadParts(): Promise<Solid[][]> {
    const parts: Solid[][] = [];
    for (const { name, collision } of this.#tree.parts) {
      const solids: Solid[] = [];
      for (const shape of collision) solids.push(await this.#load(name, shape, name));
      parts.push(solids);
    }
    return parts;
  }

  /** No plain shape stands in for a mesh here, since it might be the smaller. */
  async #load(owner: string, shape: Solid["shape"], what: string): Promise<Solid> {
    try {
      return await this.#loader.load(owner, shape);
    } catch (cause) {
      if (!isBowlerError(cause)) throw cause;
      const message = `${what} cannot be checked for collisions: ${cause.message}`;
      throw new BowlerError(cause.code, message, { cause });
    }
  }
}

function pairsOf(first: readonly Solid[], second: readonly Solid[]): Pair[] {
  return first.flatMap((a) => second.map((b): Pair => [a, b]));
}
