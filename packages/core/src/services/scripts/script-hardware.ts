import { basename } from "node:path";
import { codeOf } from "../../base/errors.js";
import type { Interaction } from "../../base/interaction.js";
import type { RobotConnection } from "../../model/config/robot-entry.js";
import type { ProviderConfigInput } from "../../model/config/types.js";
import type { CallResult, CallOptions } from "../../model/control.js";
import { isActuating, type Device } from "../../model/device.js";
import type { ProviderStatus } from "../../model/provider-status.js";
import type { Moves } from "../limbs/moves.js";
import type { Move } from "../limbs/types.js";
import type { Request } from "./messages.js";

/** A call that is refused so drove nothing, and somebody else may be driving its device. */
const REFUSED_BY_GATE = /^(LEASE_|MODE_REFUSED|DEVICE_DISARMED|EMERGENCY_STOP)/;

/** The id of a robot that was given none: `arm` for `arm.robot.yaml`. */
export function robotIdOf(file: string): string {
  return (
    basename(file)
      .replace(/\..*/, "")
      .replaceAll(/[^\w-]/g, "_") || "robot"
  );
}

/** For the runtime's own scripts: the lease to use for a call that names none. */
export type LeaseSource = (handle: string) => string | undefined;

/** What a script may do to the machine. These are the same methods that an app calls. */
export interface ScriptRuntime {
  device(handle: string): Device | undefined;
  providers(): ProviderStatus[];
  call(
    handle: string,
    nameOrId: string | number,
    args: Readonly<Record<string, unknown>> | undefined,
    options: CallOptions,
  ): Promise<CallResult>;
  makeSafe(handles: string[], options: { readonly reason: string }): Promise<unknown>;
  loadRobot(
    entry: Extract<ProviderConfigInput, { robot: string }>,
    options: { readonly signal: AbortSignal; readonly interaction: Interaction },
  ): Promise<unknown>;
  removeProvider(id: string): Promise<void>;
}

/** Makes one root script's calls, and remembers which devices it has driven. */
export class ScriptHardware {
  readonly #runtime: ScriptRuntime;
  readonly #moves: Moves;
  readonly #caller: string;
  readonly #signal: AbortSignal;
  readonly #interaction: Interaction;
  readonly #leaseOn: LeaseSource | undefined;
  /** For each device, the actuating calls that went or may yet go. */
  readonly #driven = new Map<string, number>();
  readonly #robots: Promise<string | undefined>[] = [];

  constructor(
    { runtime, moves }: { readonly runtime: ScriptRuntime; readonly moves: Moves },
    caller: string,
    signal: AbortSignal,
    interaction: Interaction,
    leaseOn?: LeaseSource,
  ) {
    this.#leaseOn = leaseOn;
    this.#runtime = runtime;
    this.#moves = moves;
    this.#caller = caller;
    this.#signal = signal;
    this.#interaction = interaction;
  }

  call({ handle, name, args, lease }: Extract<Request, { about: "call" }>): Promise<CallResult> {
    const options = { ...this.#origin(handle, lease), signal: this.#signal };
    return this.#drive(handle, name, () => this.#runtime.call(handle, name, args, options));
  }

  /** `signal` brings the limb to rest. The script's own end does not, since it may have returned. */
  async move(
    { handle, name, args, lease }: Extract<Request, { about: "move" }>,
    signal: AbortSignal,
  ): Promise<Move> {
    const caller = { ...this.#origin(handle, lease), signal, abandon: this.#signal };
    const started = await this.#drive(handle, name, () =>
      this.#moves.start(handle, name, args, caller),
    );
    return started.arrival;
  }

  stop(handle: string): Promise<void> {
    return this.#moves.stop(handle, { ...this.#origin(handle), abandon: this.#signal });
  }

  async loadRobot(
    robot: string,
    connection?: RobotConnection,
    id = robotIdOf(robot),
  ): Promise<string> {
    const loading = this.#runtime.loadRobot(
      { id, robot, connection },
      { signal: this.#signal, interaction: this.#interaction },
    );
    this.#robots.push(
      loading.then(
        () => id,
        () => undefined,
      ),
    );
    await loading;
    return id;
  }

  async makeSafe(reason: string): Promise<void> {
    const handles = [...this.#driven]
      .filter(([handle, calls]) => calls > 0 && this.#runtime.device(handle))
      .map(([handle]) => handle);
    if (handles.length > 0) await this.#runtime.makeSafe(handles, { reason });
  }

  async unloadRobots(): Promise<void> {
    const loaded = await Promise.all(this.#robots);
    const ours = this.#runtime.providers().filter(({ id }) => loaded.includes(id));
    await Promise.all(ours.map(({ id }) => this.#runtime.removeProvider(id)));
  }

  #origin(handle: string, lease = this.#leaseOn?.(handle)): CallOptions {
    return { source: "script", caller: this.#caller, lease };
  }

  async #drive<T>(handle: string, name: string | number, send: () => Promise<T>): Promise<T> {
    const { functions = [] } = this.#runtime.device(handle) ?? {};
    const spec = functions.find((one) => one.name === name || one.id === name);
    const count = (change: number): void => {
      if (spec && isActuating(spec))
        this.#driven.set(handle, (this.#driven.get(handle) ?? 0) + change);
    };
    count(1);
    try {
      return await send();
    } catch (error) {
      if (REFUSED_BY_GATE.test(codeOf(error) ?? "")) count(-1);
      throw error;
    }
  }
}
