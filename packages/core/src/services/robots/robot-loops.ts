import { BowlerError } from "../../base/errors.js";
import type { Device } from "../../model/device.js";
import type { RuntimeEvent } from "../../model/events.js";
import { LOOPS_TAG, type LoopDeclaration } from "../../model/loop-declaration.js";
import type { Reading } from "../../model/state.js";
import type { Machine } from "../../runtime/machine.js";
import type { ScriptHost } from "../scripts/script-host.js";
import type { Service } from "../service.js";
import { LoopRunner } from "./loop-runner.js";

/** Runs the loops of a machine's robots, in MANUAL and AUTO while no stop is latched. */
export class RobotLoops implements Service {
  readonly #machine: Machine;
  readonly #scripts: ScriptHost;
  /** By provider. */
  readonly #runners = new Map<string, LoopRunner[]>();
  /** The providers whose body has a goal. */
  readonly #pursuing = new Set<string>();
  #isHalted = false;

  constructor(machine: Machine, scripts: ScriptHost) {
    this.#machine = machine;
    this.#scripts = scripts;
    machine.events.listen((event) => this.#hear(event));
    machine.modeState.watch(() => this.#review());
    // By the time that the goal reads as gone, the gait could have undone the safe state.
    machine.router.onSafeCall(({ providerId }) => {
      // A stop ends every script by itself, and must not wait for this.
      if (!machine.latch.current && this.#goalOf(providerId)?.value) this.#endBodyLoop(providerId);
    });
  }

  halt(): void {
    this.#isHalted = true;
    this.#review();
  }

  #hear(event: RuntimeEvent): void {
    if (event.type === "emergency_stop") this.#review();
    if (!("deviceId" in event) || event.deviceId !== "body") return;
    const { providerId } = event;
    if (event.type === "device_removed") this.#forget(providerId);
    if (event.type === "device_added") this.#adopt(event.handle);
    if (!("signalId" in event) || event.signalId !== "goal") return;
    const goal = this.#goalOf(providerId);
    if (goal?.value && goal.quality === "OK") this.#pursuing.add(providerId);
    else if (this.#pursuing.delete(providerId)) this.#endBodyLoop(providerId);
  }

  #adopt(handle: string): void {
    const machine = this.#machine;
    const body = machine.registry.find(handle);
    if (!body || machine.upstream) return;
    const loops = loopsOf(body, machine);
    const groups = [loops.filter(({ joint }) => !joint), loops.filter(({ joint }) => joint)];
    const runners = groups
      .filter((group) => group.length > 0)
      .map((group) => new LoopRunner(body.providerId, group, machine, this.#scripts));
    this.#forget(body.providerId);
    this.#runners.set(body.providerId, runners);
    this.#review();
  }

  #forget(providerId: string): void {
    const runners = this.#runners.get(providerId) ?? [];
    this.#runners.delete(providerId);
    this.#pursuing.delete(providerId);
    for (const runner of runners) runner.want(false);
  }

  #goalOf(providerId: string): Reading | undefined {
    return this.#machine.cache.signal(`${providerId}/body`, "goal");
  }

  #endBodyLoop(providerId: string): void {
    this.#runners
      .get(providerId)
      ?.find(({ isOfBody }) => isOfBody)
      ?.end();
  }

  #review(): void {
    const { modeState, latch } = this.#machine;
    const isBarred = modeState.touches("IDLE") || modeState.touches("FAULT") || latch.current;
    for (const runner of [...this.#runners.values()].flat())
      runner.want(!isBarred && !this.#isHalted);
  }
}

/** A bridge has no state to read and no router of its own, so it would take goals and move nothing. */
export function refuseLoopsInBridge(machine: Machine): void {
  const body =
    machine.upstream && machine.registry.all().find((one) => loopsOf(one, machine).length > 0);
  if (!body) return;
  const problem = `the robot ${body.providerId} has loop controllers, which a bridge cannot run`;
  throw new BowlerError("CONFIG_INVALID", `${problem}; load it in the runtime that controls it`);
}

/** Only our own provider is believed, or any program could name a file for the runtime to run. */
function loopsOf({ providerId, tags }: Device, { host }: Machine): LoopDeclaration[] {
  const isRobot = host.find(providerId)?.entry.kind === "robot";
  return JSON.parse((isRobot ? tags[LOOPS_TAG] : undefined) ?? "[]") as LoopDeclaration[];
}
