import { every } from "../base/clock.js";
import { messageOf } from "../base/errors.js";
import type { Machine } from "../runtime/machine.js";
import { ResumeFile, type SavedState } from "../services/resume/resume-file.js";
import type { Service } from "../services/service.js";
import type { TreeAutomation } from "../services/trees/tree-automation.js";
import type { Services } from "./create-services.js";
import { isCrashing } from "./stop-on-exit.js";

/** What changes all the time, such as a Hold's elapsed time, is saved this often. */
const CHECKPOINT_MS = 10_000;
/** A machine that crashes this often in a row, each time within `SETTLED_MS`, may crash of its own work. */
const MAX_RETURNS = 3;
const SETTLED_MS = 600_000;
const RESUMED_ALARM = "runtime.resumed";
const UNSAVED_ALARM = "runtime.not_saved";

type Parts = Pick<Services, "runs" | "signals" | "feed">;

/** Keeps what a machine would need after a crash, and puts it back after one. */
export class Resumption implements Service {
  readonly #machine: Machine;
  readonly #services: Parts;
  readonly #automation: TreeAutomation | undefined;
  readonly #file: ResumeFile;
  /** What did not come back. Each is a reason not to return to AUTO. */
  readonly #losses: string[] = [];
  #saved: SavedState | undefined;
  #returns = 0;
  /** Set from the end of the start until the shutdown. A start that fails leaves the file as it is. */
  #stopSaving: (() => void)[] | undefined;
  #ending: Promise<void> | undefined;
  #isFailing = false;
  #forgetOrigins: (() => void) | undefined;

  /** Puts back all that needs no device. */
  static async begin(
    machine: Machine,
    services: Parts,
    automation: TreeAutomation | undefined,
  ): Promise<Resumption> {
    const resumption = new Resumption(machine, services, automation);
    await resumption.#restoreSettings();
    return resumption;
  }

  private constructor(machine: Machine, services: Parts, automation: TreeAutomation | undefined) {
    this.#machine = machine;
    this.#services = services;
    this.#automation = automation;
    this.#file = new ResumeFile(machine.dataDir, (problem) => this.#noteWrite(problem));
  }

  get signals(): SavedState["signals"] | undefined {
    return this.#saved?.signals;
  }

  async resumeRun(): Promise<void> {
    if (!this.#saved) return;
    await this.#services.runs.resume().catch((error: unknown) => {
      this.#losses.push(`the open run could not be resumed: ${messageOf(error)}`);
    });
    if (this.#automation) this.#services.feed.trace({ step: "restore" });
  }

  /** Returns to AUTO if it may, tells people what happened, and saves from then on. */
  async finish(): Promise<void> {
    const saved = this.#saved;
    this.#forgetOrigins?.();
    const obstacle = saved?.wasInAuto ? await this.#returnToAuto(saved) : undefined;
    if (saved || this.#losses.length > 0) this.#announce(obstacle);
    if (this.#ending) return;
    const { clock, modeState, events } = this.#machine;
    const saveSoon = (): void => this.#save();
    this.#services.signals.onChange = saveSoon;
    if (this.#automation) this.#automation.onProgress = saveSoon;
    this.#stopSaving = [
      every(clock, CHECKPOINT_MS, saveSoon),
      clock.setTimer(SETTLED_MS, () => (this.#returns = 0)),
      // A machine that has left AUTO must not return to it.
      modeState.watch(() => this.#save({ isUrgent: true })),
      events.listen(({ type }) => {
        if (type === "parameter_change" || type === "reload") this.#save({ isUrgent: true });
      }),
    ];
    await this.#write(() => this.#describe());
  }

  #save(options?: { readonly isUrgent: boolean }): void {
    if (this.#stopSaving) void this.#file.save(() => this.#describe(), options);
  }

  /** After an uncaught error the process ends in good order, but nobody asked for that. */
  halt(): void {
    const stops = this.#stopSaving;
    this.#stopSaving = undefined;
    for (const stop of stops ?? []) stop();
    this.#services.runs.leavesRunOpen = stops ? isCrashing() : this.#saved !== undefined;
    if (!stops) this.#ending = Promise.resolve();
    else if (!isCrashing()) this.#ending = this.#file.remove();
    else {
      const state = this.#describe();
      this.#ending = this.#write(() => state);
    }
    // `close` reports it.
    this.#ending.catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.#ending;
  }

  async #restoreSettings(): Promise<void> {
    const saved = await this.#file.read().catch((error: unknown) => {
      this.#losses.push(messageOf(error));
      return undefined;
    });
    this.#saved = saved;
    this.#services.runs.expectsResume = saved !== undefined;
    this.#forgetOrigins = saved && this.#machine.cache.expectOrigins(saved.origins);
    const automation = this.#automation;
    if (!saved || !automation) return;
    for (const [name, value] of Object.entries(saved.parameters)) {
      try {
        automation.parameters.set(name, value);
      } catch (error) {
        this.#losses.push(`the value ${String(value)} was not taken: ${messageOf(error)}`);
      }
    }
    const misfits = saved.tree && automation.restore(saved.tree);
    const lost = [...(misfits?.progress ?? []), ...(misfits?.others ?? [])];
    if (lost.length > 0)
      this.#losses.push(`the tree has changed, and has no place for ${lost.join(", ")}`);
  }

  /** Answers why it did not. */
  async #returnToAuto(saved: SavedState): Promise<string | undefined> {
    const automation = this.#automation;
    if (!automation) return "automation is not enabled";
    const obstacle = this.#obstacleToAuto(saved);
    if (obstacle !== undefined) return obstacle;
    // It is counted first, since the return itself may be what crashes.
    this.#returns = saved.returns + 1;
    await this.#write(() => ({ ...saved, returns: this.#returns }));
    const { modes, modeState } = this.#machine;
    try {
      for (const mode of ["MANUAL", "AUTO"] as const) {
        // Each wait leaves room for a stop or a shutdown.
        const latest = this.#obstacleToAuto(saved);
        if (latest !== undefined) return latest;
        if (modeState.isInOrEntering("FAULT")) return "it has entered FAULT";
        automation.endedEarlier = saved.tree?.ended;
        await modes.set(mode, "it was in AUTO before a crash");
      }
      return undefined;
    } catch (error) {
      return messageOf(error);
    } finally {
      automation.endedEarlier = undefined;
    }
  }

  #obstacleToAuto({ returns }: SavedState): string | undefined {
    const { config, latch, stopChain, newDeviceGuard, registry, cache } = this.#machine;
    const unsafe = newDeviceGuard.startupReport?.actions.find(({ confirmed }) => !confirmed);
    // The change to AUTO would re-arm it, and the tree would go on from a wrong position.
    const uncertain = registry.all().find(({ handle }) => cache.find(handle)?.hasLostOrigin);
    if (!config.runtime.resume_mode) return "runtime.resume_mode is not set";
    if (this.#ending) return "it is being stopped";
    if (latch.current) return "the emergency stop is engaged";
    if (!stopChain.isKnownClear()) return "the stop chain is not known to be clear";
    if (unsafe) return `${unsafe.handle} did not confirm its safe state`;
    if (uncertain) return `the position of ${uncertain.handle} has lost its zero`;
    if (this.#losses.length > 0) return "not everything came back";
    return returns >= MAX_RETURNS ? `it crashed soon after each of ${returns} returns` : undefined;
  }

  #announce(obstacle: string | undefined): void {
    const { log, modeState } = this.#machine;
    const saved = this.#saved;
    const since = saved ? `, some time after ${new Date(saved.savedAt).toISOString()}` : "";
    const mode =
      obstacle === undefined
        ? `it is in ${modeState.current}`
        : `it has not returned to AUTO, since ${obstacle}`;
    const message = [
      `the runtime crashed${since}, and has been started again`,
      mode,
      ...this.#losses,
    ].join("; ");
    log.warn(message);
    this.#services.signals.alarms.reportEvent(RESUMED_ALARM, message);
  }

  /** Resolves once it is on the disk, or has failed. */
  #write(describe: () => SavedState): Promise<void> {
    return this.#file.save(describe, { isUrgent: true });
  }

  #describe(): SavedState {
    const { clock, modeState, cache } = this.#machine;
    return {
      savedAt: clock.wall(),
      wasInAuto: modeState.treeMayRun,
      returns: this.#returns,
      parameters: this.#automation?.parameters.chosen() ?? {},
      tree: this.#automation?.progress(),
      origins: cache.origins(),
      signals: { ...this.#services.signals.snapshot() },
    };
  }

  #noteWrite(problem: string | undefined): void {
    if (this.#isFailing === (problem !== undefined)) return;
    this.#isFailing = problem !== undefined;
    const message = problem && `what is needed after a crash cannot be saved: ${problem}`;
    if (message) this.#machine.log.error(message);
    this.#services.signals.alarms.report(UNSAVED_ALARM, message);
  }
}
