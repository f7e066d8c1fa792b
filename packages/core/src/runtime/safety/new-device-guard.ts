import type { SafetyConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { SafeAction, SafeStateReport } from "../../model/safety.js";
import type { Arming } from "./arming.js";
import { toReport, type SafeState } from "./safe-state.js";

interface NewDeviceGuardOptions {
  readonly config: SafetyConfig;
  readonly safeState: SafeState;
  readonly arming: Arming;
  readonly isLatched: () => boolean;
}

/** Makes devices safe as they appear, so that a heater need not wait for a slower provider's start. */
export class NewDeviceGuard {
  /** What was done for the devices that the runtime started with, unless they were left alone. */
  startupReport: SafeStateReport | undefined;
  readonly #options: NewDeviceGuardOptions;
  #atStartup: SafeAction[] | undefined = [];

  constructor(options: NewDeviceGuardOptions) {
    this.#options = options;
  }

  get isStarting(): boolean {
    return this.#atStartup !== undefined;
  }

  async makeNewDevicesSafe(found: readonly Device[]): Promise<readonly SafeAction[]> {
    const { safeState, arming } = this.#options;
    // One that was lost may hold an old target, whatever the config says of a first start.
    const devices = this.#takesAll ? found : found.filter((device) => !arming.isArmed(device));
    if (devices.length === 0) return [];
    const reason = this.#atStartup ? "the runtime started" : "devices came into service";
    const { actions } = await safeState.run(reason, { devices, isRoutine: true });
    const tried = actions.filter(({ failure }) => failure?.cause !== "config");
    if (this.#atStartup) this.#atStartup = [...this.#atStartup, ...tried];
    return actions;
  }

  finishStartup(): void {
    if (this.#takesAll)
      this.startupReport = toReport(this.#options.safeState.plan, this.#atStartup ?? []);
    this.#atStartup = undefined;
  }

  get #takesAll(): boolean {
    return this.#options.config.on_startup === "safe_state" || this.#options.isLatched();
  }
}
