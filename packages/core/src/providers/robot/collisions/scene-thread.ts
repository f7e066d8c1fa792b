import type { Worker } from "node:worker_threads";
import type { Obstacle } from "@bowler-sdk/plugins";
import { BowlerError } from "../../../base/errors.js";
import { ScriptWorker } from "../../../base/user-code/script-worker.js";
import type { RobotPath } from "../motion/collision-guard.js";
import type { Contact, SceneRequest, SceneRobot } from "./scene.js";

const LOAD_TIMEOUT_MS = 60_000;
/** Less than a runtime waits for a call by default, so that the caller hears why. */
const CHECK_TIMEOUT_MS = 4000;
const NO_ANSWER = "COLLISION_CHECK_FAILED";

/** A scene in a worker thread, which starts when it is first needed. It takes one request at a time. */
export class SceneThread {
  readonly #worker: ScriptWorker;
  #obstacles: readonly Obstacle[] = [];
  /** The thread that has been given them. One that replaces it has not. */
  #loaded: Worker | undefined;
  #isClosed = false;

  constructor(robot: SceneRobot) {
    this.#worker = new ScriptWorker({ entry: "collision-worker", data: robot, code: NO_ANSWER });
  }

  /** If it fails, the obstacles stay as they were. */
  async use(obstacles: readonly Obstacle[]): Promise<void> {
    const thread = await this.#start();
    await this.#ask({ obstacles }, LOAD_TIMEOUT_MS);
    this.#obstacles = obstacles;
    this.#loaded = thread;
  }

  async firstContact(path: RobotPath): Promise<Contact | undefined> {
    if ((await this.#start()) !== this.#loaded) await this.use(this.#obstacles);
    return (await this.#ask({ path }, CHECK_TIMEOUT_MS)) as Contact | undefined;
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#worker.close();
  }

  #start(): Promise<Worker> {
    this.#throwIfClosed();
    return this.#worker.start();
  }

  #ask(request: SceneRequest, timeoutMs: number): Promise<unknown> {
    this.#throwIfClosed();
    return this.#worker.ask(request, timeoutMs);
  }

  #throwIfClosed(): void {
    if (this.#isClosed) throw new BowlerError(NO_ANSWER, "the robot has been closed");
  }
}
