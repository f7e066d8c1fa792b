import type { Clock } from "../../base/clock.js";
import type { AlarmAction } from "../../model/alarms.js";
import type { AlarmConfig } from "../../model/config/alarms-section.js";
import type { Device } from "../../model/device.js";
import type { Quality } from "../../model/state.js";
import type { EmergencyStop } from "../../runtime/safety/emergency-stop.js";
import type { Holds } from "../../runtime/safety/holds.js";
import type { SafeState } from "../../runtime/safety/safe-state.js";
import { defaultLimitMs } from "../../runtime/state/tracked-device.js";
import { follow, qualityOf, type ReadingSources } from "../signals/readings.js";
import type { SignalRef } from "../signals/signal-names.js";
import { makeAlarmCalls, type AlarmCallOptions } from "./alarm-calls.js";
import type { Watch } from "./alarm-list.js";
import type { Condition } from "./conditions.js";

export interface SignalAlarmOptions extends ReadingSources, AlarmCallOptions {
  readonly clock: Clock;
  readonly holds: Holds;
  readonly safeState: Pick<SafeState, "run">;
  readonly emergencyStop: Pick<EmergencyStop, "engage">;
}

/** An entry of `alarms` whose names have been found. */
export interface CheckedAlarm {
  readonly config: AlarmConfig;
  readonly signal: SignalRef;
  readonly condition: Condition;
}

/** `unknown` is raised because the signal cannot be judged, and `acted` has taken the action too. */
type Stage = "clear" | "unknown" | "acted";

/** Watches one signal, raises and clears its alarm, and takes the action. */
export class SignalAlarm implements Watch {
  readonly config: AlarmConfig;
  readonly signal: string;
  readonly action: AlarmAction;
  readonly #checked: CheckedAlarm;
  readonly #options: SignalAlarmOptions;
  readonly #stopping = new AbortController();
  #stage: Stage = "clear";
  /** Whether a good reading raised it. */
  #isByValue = false;
  /** Since when no reading has shown all to be well. A flickering sensor must not restart the delay. */
  #doubtSince: number | undefined;
  #badSince: number | undefined;
  #firstReadBy = -Infinity;
  #timer: { readonly due: number; readonly cancel: () => void } | undefined;
  #stopFollowing: (() => void) | undefined;

  constructor(checked: CheckedAlarm, options: SignalAlarmOptions) {
    this.config = checked.config;
    this.signal = checked.config.signal;
    this.action = checked.config.action;
    this.#checked = checked;
    this.#options = options;
  }

  /** `replaced` is the alarm that had this id until the config changed. */
  start(replaced: SignalAlarm | undefined): void {
    const { alarms, cache, clock } = this.#options;
    const { signal } = this.#checked;
    if (replaced) this.#takeOver(replaced);
    // A signal that nothing needed until now is read only from the next poll on.
    this.#firstReadBy =
      clock.now() + defaultLimitMs(cache.find(signal.handle)?.pollIntervalMs ?? 0);
    alarms.addWatch(this.config.id, this);
    this.#stopFollowing = follow(this.#options, [signal], () => this.#review());
    this.#review();
  }

  stop(): void {
    this.#stopping.abort();
    this.#stopFollowing?.();
    this.#reviewAt(undefined);
  }

  quality(): Quality {
    const { handle, id } = this.#checked.signal;
    return qualityOf(this.#options.cache.signal(handle, id));
  }

  hold(): void {
    const { id, action, devices } = this.config;
    if (action === "notify") return;
    const sharing = this.#devices()?.map(({ handle }) => handle) ?? [];
    this.#options.holds.place(id, devices && [...devices, ...sharing]);
  }

  /** It stays active, but is raised anew if the cause holds by the new entry too. */
  #takeOver(replaced: SignalAlarm): void {
    if (replaced.#stage !== "clear") this.#stage = "unknown";
    this.#doubtSince = replaced.#doubtSince;
    this.#badSince = replaced.#badSince;
  }

  #review(): void {
    const { cache, clock } = this.#options;
    const { signal, condition } = this.#checked;
    const now = clock.now();
    const reading = cache.signal(signal.handle, signal.id);
    if (!reading && now < this.#firstReadBy) return this.#reviewAt(this.#firstReadBy);
    this.#firstReadBy = -Infinity;
    const quality = qualityOf(reading);
    if (quality === "STALE" && cache.awaitsFreshRead(signal.handle, signal.id)) return;
    if (!reading || quality !== "OK") return this.#judgeBad(quality, now);

    this.#badSince = undefined;
    const problem = condition(reading, this.#isByValue);
    if (problem === undefined) return this.#clear();
    const due = (this.#doubtSince ??= now) + this.config.for_ms;
    if (now < due) return this.#reviewAt(due);
    // People who were told only of a bad sensor must hear of the value too.
    if (this.#isByValue) return;
    this.#isByValue = true;
    this.#raise("acted", problem);
  }

  #judgeBad(quality: Quality, now: number): void {
    const { for_ms, unknown_ms, bad_quality, action } = this.config;
    const doubtSince = (this.#doubtSince ??= now);
    const badSince = (this.#badSince ??= now);
    if (this.#stage === "acted") return;
    const fact = `${this.signal} is ${quality}`;
    const actAt = badSince + (bad_quality ? for_ms : unknown_ms);
    const raiseAt = Math.min(doubtSince + for_ms, actAt);
    if (now >= actAt && (bad_quality || action !== "notify"))
      return this.#raise(
        "acted",
        bad_quality ? fact : `${fact}, and has not been OK for ${unknown_ms} ms`,
      );
    const next = now < raiseAt ? raiseAt : actAt;
    this.#reviewAt(now < next ? next : undefined);
    if (now >= raiseAt && this.#stage === "clear")
      this.#raise("unknown", `${fact}, so its value is not known`);
  }

  #raise(stage: Stage, problem: string): void {
    const { alarms, events, emergencyStop } = this.#options;
    const { id, action, message } = this.config;
    const text = message ? `${message}: ${problem}` : problem;
    const acts = stage === "acted" && this.#stage !== "acted";
    this.#stage = stage;
    // The safe calls are queued before any listener can take time.
    events.together(() => {
      if (acts) this.hold();
      if (acts && action === "stop") void emergencyStop.engage(`the alarm ${id}: ${text}`);
      if (acts && action === "safe") void this.#makeSafe();
      alarms.activate(id, text, "config");
    });
  }

  async #makeSafe(): Promise<void> {
    const reason = `the alarm ${this.config.id} was raised`;
    await this.#options.safeState.run(reason, { devices: this.#devices() });
    await makeAlarmCalls(this.config, this.#options, this.#stopping.signal);
  }

  #clear(): void {
    if (this.#doubtSince === undefined) return;
    this.#doubtSince = undefined;
    this.#isByValue = false;
    this.#stage = "clear";
    this.#reviewAt(undefined);
    this.#options.alarms.deactivate(this.config.id);
  }

  /** Undefined stands for all. The devices of its calls count too, so that nothing undoes those. */
  #devices(): Device[] | undefined {
    const { registry } = this.#options;
    const { devices, calls = [] } = this.config;
    const named = devices
      ?.concat(calls.map(({ device_handle }) => device_handle))
      .flatMap((handle) => registry.find(handle) ?? []);
    return named && registry.sharingOutputs(named);
  }

  #reviewAt(due: number | undefined): void {
    if (due === this.#timer?.due) return;
    const { clock } = this.#options;
    this.#timer?.cancel();
    this.#timer = undefined;
    if (due === undefined) return;
    const cancel = clock.setTimer(due - clock.now(), () => {
      this.#timer = undefined;
      this.#review();
    });
    this.#timer = { due, cancel };
  }
}
