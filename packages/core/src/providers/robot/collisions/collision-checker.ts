import type { Obstacle } from "@bowler-sdk/plugins";
import { BowlerError, messageOf } from "../../../base/errors.js";
import { didYouMean } from "../../../base/files/nearest.js";
import { MAX_OBSTACLES } from "../../../model/shapes/collision-keys.js";
import type { CollisionSettings } from "../../../robot/file/collision-settings.js";
import type { CollisionGuard, RobotPath } from "../motion/collision-guard.js";
import type { RobotPlan } from "../plan/plan.js";
import { readObstacle } from "./read-obstacle.js";
import type { Contact } from "./scene.js";
import { SceneThread } from "./scene-thread.js";

type CheckedRobot = Pick<RobotPlan, "file" | "description">;

/** Holds a robot's obstacles, and refuses the paths that would touch anything. */
export class CollisionChecker implements CollisionGuard {
  readonly #file: string;
  readonly #settings: CollisionSettings;
  readonly #scene: SceneThread;
  readonly #listeners: (() => Promise<void>)[] = [];
  #obstacles: readonly Obstacle[];
  #json: string;
  #lastWork: Promise<unknown> = Promise.resolve();

  /** It starts no thread. */
  constructor({ file, description: { body, limbs } }: CheckedRobot, settings: CollisionSettings) {
    const { obstacles, ...ofParts } = settings;
    this.#file = file;
    this.#settings = settings;
    this.#scene = new SceneThread({ body, limbs, ...ofParts });
    this.#obstacles = obstacles;
    this.#json = JSON.stringify(obstacles);
  }

  get isActive(): boolean {
    return this.#settings.selfCollision || this.#obstacles.length > 0;
  }

  get obstacles(): readonly Obstacle[] {
    return this.#obstacles;
  }

  get obstaclesJson(): string {
    return this.#json;
  }

  /** Loads all the shapes, if there is anything to check. It must come before the first check. */
  async load(): Promise<void> {
    if (this.isActive) await this.#inTurn(() => this.#scene.use(this.#obstacles));
  }

  async check(path: RobotPath): Promise<void> {
    if (!this.isActive) return;
    const contact = await this.#inTurn(() => this.#scene.firstContact(path)).catch(
      (cause: unknown) => {
        const message = `the move of ${path.limb} could not be checked for collisions: ${messageOf(cause)}`;
        throw new BowlerError("COLLISION", message, { cause });
      },
    );
    if (contact) throw collisionError(contact);
  }

  async setObstacle(json: string): Promise<string> {
    const name = await this.#inTurn(async () => {
      const added = await readObstacle(json, {
        robotFile: this.#file,
        listedMeshes: this.#settings.obstacles.flatMap((one) => ("file" in one ? one.file : [])),
        takenNames: this.#obstacles.map((one) => one.name),
      });
      const at = this.#obstacles.findIndex((one) => one.name === added.name);
      if (at < 0 && this.#obstacles.length >= MAX_OBSTACLES) {
        const message = `there are ${MAX_OBSTACLES} obstacles already, which is the most; remove one`;
        throw new BowlerError("INVALID_ARGUMENT", message);
      }
      await this.#use(at < 0 ? [...this.#obstacles, added] : this.#obstacles.with(at, added));
      return added.name;
    });
    await this.#announce();
    return name;
  }

  async removeObstacle(name: string): Promise<void> {
    await this.#inTurn(async () => {
      const names = this.#obstacles.map((one) => one.name);
      if (!names.includes(name)) {
        const message = `there is no obstacle "${name}"${didYouMean(name, names)}`;
        throw new BowlerError("INVALID_ARGUMENT", message);
      }
      await this.#use(this.#obstacles.filter((one) => one.name !== name));
    });
    await this.#announce();
  }

  onChange(listener: () => Promise<void>): void {
    this.#listeners.push(listener);
  }

  close(): Promise<void> {
    return this.#scene.close();
  }

  async #use(obstacles: readonly Obstacle[]): Promise<void> {
    await this.#scene.use(obstacles);
    this.#obstacles = obstacles;
    this.#json = JSON.stringify(obstacles);
  }

  /** It takes no turn, since the listeners check paths. */
  async #announce(): Promise<void> {
    await Promise.all(this.#listeners.map((listener) => listener()));
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#lastWork.then(work, work);
    this.#lastWork = result;
    return result;
  }
}

function collisionError({ part, other, point, timeMs, isDeeper }: Contact): BowlerError {
  // Adding 0 turns -0 into 0.
  const [x, y, z] = [point.x, point.y, point.z].map((mm) => Math.round(mm * 10) / 10 + 0);
  const time = timeMs === undefined ? undefined : Math.round(timeMs);
  const what = isDeeper ? `touches ${other} and would go deeper` : `would touch ${other}`;
  const when = time === undefined ? "at the end of the move" : `${time} ms into the move`;
  return new BowlerError("COLLISION", `${part} ${what} at (${x}, ${y}, ${z}) mm, ${when}`, {
    details: { part, other, x, y, z, ...(time !== undefined && { timeMs: time }) },
  });
}
