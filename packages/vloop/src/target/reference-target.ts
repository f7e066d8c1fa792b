import { closeSync, constants, fstatSync, ftruncateSync, openSync } from "node:fs";
import { findParameter, nearest } from "../commands/validate.js";
import { messageOf, VloopError } from "../errors.js";
import { LENGTH_BYTES, MAP_QUEUE, REGION_BYTES } from "../layout.js";
import type { ParameterValue } from "../map/model.js";
import type { MemoryOptions } from "../memory/memory.js";
import { openRegion, type Region } from "../memory/region.js";
import { refuseMisspeltKey } from "../misspelt-keys.js";
import { pause } from "../polling.js";
import type { TargetDefinition } from "./declare.js";
import { ParameterStore, type TargetEvent } from "./parameter-store.js";
import { StateMachine } from "./state-machine.js";

const OPTIONS = Object.keys({
  map: 0,
  checks: 0,
  memory: 0,
  offset: 0,
  access: 0,
  quirks: 0,
  onEvent: 0,
} satisfies Record<keyof ReferenceTargetOptions, 0>);

/** Options of {@link ReferenceTarget.start}. */
export interface ReferenceTargetOptions extends TargetDefinition, MemoryOptions {
  /**
   * Reproduces the faults of a real target, to test a client against: it miscounts the room in its
   * queues, wraps integers, cuts arrays, and crashes on the same input. By default it refuses such
   * input.
   */
  readonly quirks?: boolean;
  readonly onEvent?: (event: TargetEvent) => void;
}

/**
 * A vloop target without the hardware, for tests and demonstrations. It uses real queues in a
 * shared file, so any client can connect to it.
 *
 * @example
 * ```ts
 * import { readFile } from "node:fs/promises";
 * import { parseMap, ReferenceTarget } from "bowler-sdk/vloop";
 *
 * const map = parseMap(await readFile("converter.map.json", "utf8"));
 * const target = await ReferenceTarget.start({ map, memory: "/dev/shm/converter" });
 * console.log(target.active("root.current_loop.kp"));
 * await target.stop();
 * ```
 */
export class ReferenceTarget {
  /** Resolves when it has ended: with the reason if it died, or with nothing after `stop`. */
  readonly ended: Promise<Error | undefined>;
  readonly #store: ParameterStore;
  readonly #machine: StateMachine;
  #isStopping = false;

  private constructor(region: Region, store: ParameterStore, quirks: boolean) {
    this.#store = store;
    this.#machine = new StateMachine(region.memory, store, quirks);
    this.#machine.skipWaitingCommands();
    this.#machine.step();
    this.ended = this.#run().finally(() => region.close());
  }

  /** Makes the file if there is none. It zeroes nothing, and refuses to be a second target. */
  static async start(options: ReferenceTargetOptions): Promise<ReferenceTarget> {
    refuseMisspeltKey("INVALID_OPTION", "ReferenceTarget.start", options, OPTIONS);
    refuseChecksOfNoComponent(options);
    const store = new ParameterStore(options.map, options);
    const { length } = store.mapBytes;
    if (length > MAP_QUEUE.capacity - LENGTH_BYTES) {
      throw new VloopError("INVALID_MAP", `a map of ${length} bytes does not fit the map queue`);
    }
    ensureFile(options);
    const region = await openRegion(options, "target");
    try {
      return new ReferenceTarget(region, store, options.quirks ?? false);
    } catch (error) {
      await region.close();
      throw error;
    }
  }

  /** Whether every parameter has been set, so that it writes no more maps. */
  get isConfigured(): boolean {
    return this.#machine.isConfigured;
  }

  /** The value in use: undefined while unset, and the type's zero until it first becomes active. */
  active(name: string): ParameterValue | undefined {
    return this.#store.active(findParameter(this.#store.map, name).fullName);
  }

  /** The value that waits for the rest of its component, or else the active one. */
  pending(name: string): ParameterValue | undefined {
    return this.#store.pending(findParameter(this.#store.map, name).fullName);
  }

  /** Ends it, and leaves the file as it is. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    await this.ended;
  }

  async #run(): Promise<Error | undefined> {
    try {
      for (let lastRecord = performance.now(); !this.#isStopping;) {
        if (this.#machine.step()) lastRecord = performance.now();
        await pause(performance.now() - lastRecord);
      }
      return undefined;
    } catch (error) {
      return error instanceof Error ? error : new Error(String(error));
    }
  }
}

/** Such a check would never run, and the target would accept what it was meant to refuse. */
function refuseChecksOfNoComponent({ map, checks = {} }: TargetDefinition): void {
  const names = map.components.map(({ fullName }) => fullName);
  const unknown = Object.keys(checks).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const problem = `there is a check for "${unknown}", which is no component`;
  throw new VloopError("INVALID_OPTION", `${problem}; did you mean ${nearest(unknown, names)}?`);
}

/**
 * Only an empty file is grown. A short file with content may be something else, and is refused
 * later.
 */
function ensureFile({ memory, offset = 0 }: MemoryOptions): void {
  let fd: number | undefined;
  try {
    fd = openSync(memory, constants.O_RDWR | constants.O_CREAT, 0o600);
    const stats = fstatSync(fd);
    if (!stats.isFile()) throw new Error("a reference target runs only in a plain file");
    if (stats.size === 0) ftruncateSync(fd, offset + REGION_BYTES);
  } catch (cause) {
    const problem = `cannot use ${memory} as vloop memory: ${messageOf(cause)}`;
    throw new VloopError("MEMORY_UNAVAILABLE", problem, { cause });
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
