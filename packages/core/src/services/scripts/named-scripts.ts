import { statSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import type { Clock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";
import { didYouMean } from "../../base/files/nearest.js";
import { labelOf } from "../../base/label.js";
import type { Log } from "../../base/log.js";
import { checkEntries, EntryFault } from "../../model/config/entry-places.js";
import { isFromGit, type ScriptConfig } from "../../model/config/scripts-section.js";
import type { ScriptOutcome } from "../../model/ended-script.js";
import type { ModeState } from "../../runtime/control/mode-state.js";
import type { AlarmList } from "../alarms/alarm-list.js";
import type { Service } from "../service.js";
import { outcomeOf } from "./outcome.js";
import type { ScriptHost } from "./script-host.js";
import type { NamedScript, NamedScripts } from "./types.js";

interface NamedScriptsOptions {
  readonly clock: Clock;
  readonly log: Log;
  readonly modeState: ModeState;
  readonly scripts: Pick<ScriptHost, "run">;
  readonly alarms: Pick<AlarmList, "reportEvent">;
  readonly isLatched: () => boolean;
}

interface Slot {
  readonly config: ScriptConfig;
  status: Pick<NamedScript, "state" | "startedAt" | "endedAt" | "error">;
  run?: { readonly ending: AbortController; readonly ended: Promise<void> };
}

/** The scripts that the config names. No other code can be started through it. */
export class ConfiguredScripts implements NamedScripts, Service {
  readonly #options: NamedScriptsOptions;
  #slots = new Map<string, Slot>();
  #wasInAuto = false;
  #isHalted = false;

  constructor(options: NamedScriptsOptions) {
    this.#options = options;
    options.modeState.watch(() => this.#followMode());
  }

  /** Throws `CONFIG_INVALID` for a file that is not there. */
  check(configs: readonly ScriptConfig[]): void {
    checkEntries("scripts", configs, ({ file }) => {
      if (!isFromGit(file) && !statSync(file, { throwIfNoEntry: false })?.isFile())
        throw new EntryFault(["file"], `${file} was not found`);
    });
  }

  /** Scripts whose entry is the same go on as they are. The others are ended before any is started. */
  async apply(configs: readonly ScriptConfig[]): Promise<void> {
    const before = this.#slots;
    const slots = configs.map((config): Slot => {
      const known = before.get(config.name);
      if (known && isDeepStrictEqual(known.config, config)) return known;
      return {
        config,
        status: { state: "idle", startedAt: undefined, endedAt: undefined, error: undefined },
      };
    });
    const leaving = [...before.values()].filter((slot) => !slots.includes(slot));
    await Promise.all(leaving.map((slot) => this.#end(slot)));
    this.#slots = new Map(slots.map((slot) => [slot.config.name, slot]));
    for (const slot of slots) {
      const { name, start } = slot.config;
      const isDue = start === "with_machine" || (start === "in_auto" && this.#wasInAuto);
      if (isDue && before.get(name) !== slot) this.#begin(slot);
    }
  }

  list(): NamedScript[] {
    return [...this.#slots.values()].map(describe);
  }

  start(name: string): NamedScript {
    const slot = this.#get(name);
    if (this.#isHalted) throw new BowlerError("RUNTIME_STOPPED", "the runtime has been stopped");
    if (slot.run) throw new BowlerError("SCRIPT_RUNNING", `${name} is running already`);
    if (this.#options.isLatched())
      throw new BowlerError(
        "EMERGENCY_STOP",
        `${name} was not started: the emergency stop is engaged`,
      );
    if (slot.config.start === "in_auto" && !this.#wasInAuto) {
      const details = { mode: this.#options.modeState.current };
      throw new BowlerError("MODE_REFUSED", `${name} runs only in AUTO`, { details });
    }
    this.#begin(slot);
    return describe(slot);
  }

  async end(name: string): Promise<NamedScript> {
    const slot = this.#get(name);
    await this.#end(slot);
    return describe(slot);
  }

  halt(): void {
    this.#isHalted = true;
  }

  #followMode(): void {
    const isInAuto = this.#options.modeState.treeMayRun;
    if (isInAuto === this.#wasInAuto) return;
    this.#wasInAuto = isInAuto;
    for (const slot of this.#slots.values()) {
      if (slot.config.start !== "in_auto") continue;
      // After a short visit to MANUAL, the run before may still be making its devices safe.
      void this.#end(slot).then(() => {
        const isCurrent = this.#slots.get(slot.config.name) === slot;
        if (isInAuto && this.#wasInAuto && isCurrent && !slot.run) this.#begin(slot);
      });
    }
  }

  #begin(slot: Slot): void {
    if (this.#isHalted) return;
    const { clock, log, scripts, alarms } = this.#options;
    const { name, file, args, env, robot, memory_mb: memoryMb, stall_ms: stallMs } = slot.config;
    const ending = new AbortController();
    const finish = ({ state, error }: ScriptOutcome): void => {
      slot.status = { ...slot.status, state, endedAt: clock.wall(), error };
      slot.run = undefined;
      if (state !== "failed")
        return log.info(`the script ${name} has ${state}${error ? `: ${error}` : ""}`);
      // The error of a script that threw begins with these same words.
      const cause = (error ?? "").replace(`${name} failed: `, "");
      const message = `the script ${name} failed: ${cause}`;
      log.error(message);
      alarms.reportEvent(`script.${name}`, message);
    };
    slot.status = {
      state: "running",
      startedAt: clock.wall(),
      endedAt: undefined,
      error: undefined,
    };
    const options = { name, args, env, robot, memoryMb, stallMs, signal: ending.signal };
    const ended = scripts.run(file, options).then(
      () => finish({ state: "completed", error: undefined }),
      (error: unknown) => finish(outcomeOf(error)),
    );
    slot.run = { ending, ended };
  }

  async #end({ run }: Slot): Promise<void> {
    run?.ending.abort();
    await run?.ended;
  }

  #get(given: string): Slot {
    const slot = this.#slots.get(given);
    if (slot) return slot;
    const name = labelOf(given);
    const problem = `the runtime file names no script "${name}"${didYouMean(name, this.#slots.keys())}`;
    throw new BowlerError("SCRIPT_NOT_FOUND", problem);
  }
}

function describe({ config: { name, start }, status }: Slot): NamedScript {
  return { name, start, ...status };
}
