import type { Obstacle } from "@bowler-sdk/plugins";
import { BowlerError } from "../../../base/errors.js";
import { didYouMean } from "../../../base/files/nearest.js";
import { MAX_OBSTACLES } from "../../../model/shapes/collision-keys.js";
import type { CollisionSettings } from "../../../robot/file/collision-settings.js";
import type { CollisionGuard } from "../motion/collision-guard.js";
import type { RobotPlan } from "../plan/plan.js";
import { readObstacle } from "./read-obstacle.js";

/** Holds a robot's obstacles. */
export class CollisionChecker implements CollisionGuard {
  readonly #file: string;
  readonly #settings: CollisionSettings;
  readonly #listeners: (() => Promise<void>)[] = [];
  #obstacles: readonly Obstacle[];
  #json: string;

  constructor({ file }: Pick<RobotPlan, "file" | "description">, settings: CollisionSettings) {
    this.#file = file;
    this.#settings = settings;
    this.#obstacles = settings.obstacles;
    this.#json = JSON.stringify(settings.obstacles);
  }

  get isActive(): boolean {
    return this.#settings.selfCollision || this.#obstacles.length > 0;
  }

  get obstaclesJson(): string {
    return this.#json;
  }

  check(): Promise<void> {
    return Promise.reject(new BowlerError("COLLISION", "the path could not be checked"));
  }

  async setObstacle(json: string): Promise<string> {
    const added = await readObstacle(json, {
      robotFile: this.#file,
      listedMeshes: this.#settings.obstacles.flatMap((one) => ("file" in one ? one.file : [])),
      takenNames: this.#obstacles.map(({ name }) => name),
    });
    const others = this.#obstacles.filter(({ name }) => name !== added.name);
    if (others.length >= MAX_OBSTACLES)
      throw new BowlerError("INVALID_ARGUMENT", `there are ${MAX_OBSTACLES} obstacles already`);
    await this.#use([...others, added]);
    return added.name;
  }

  async removeObstacle(name: string): Promise<void> {
    const names = this.#obstacles.map((one) => one.name);
    if (!names.includes(name))
      throw new BowlerError("INVALID_ARGUMENT", `no obstacle "${name}"${didYouMean(name, names)}`);
    await this.#use(this.#obstacles.filter((one) => one.name !== name));
  }

  onChange(listener: () => Promise<void>): void {
    this.#listeners.push(listener);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  async #use(obstacles: readonly Obstacle[]): Promise<void> {
    this.#obstacles = obstacles;
    this.#json = JSON.stringify(obstacles);
    await Promise.all(this.#listeners.map((listener) => listener()));
  }
}
