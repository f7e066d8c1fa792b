import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Clock } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import { loadConfig, resolveProviderConfig } from "../../model/config/load-config.js";
import type { ProviderConfig } from "../../model/config/types.js";
import type { Mode } from "../../model/control.js";
import type { ModeState } from "../../runtime/control/mode-state.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import { CONTROL, DEVICES } from "../../services/recording/source-names.js";
import type { ControlState, RecordedProvider, Sample } from "../../services/recording/types.js";
import type { RunningMachine } from "../running-machine.js";
import { startMachine } from "../start-runtime.js";
import { connectInMemory } from "./memory-connection.js";
import { recordedProvider } from "./recorded-provider.js";
import type { RecordedState } from "./recorded-state.js";
import { repeatOperatorActions } from "./repeat-operator-actions.js";
import { alarmsToJudge, ReplayedAlarms } from "./replayed-alarms.js";
import type { Mirror, ReplayOptions } from "./types.js";

/** What the mirror sets directly, since no call or read would. */
interface ModeParts {
  readonly modeState: ModeState;
  readonly events: EventBus;
}

/** A runtime whose providers are another machine's samples. */
export class SampleMirror implements Mirror {
  readonly runtime: RunningMachine;
  readonly #modeParts: ModeParts;
  readonly #state: RecordedState;
  readonly #alarms: ReplayedAlarms | undefined;
  #repeated: Promise<unknown> = Promise.resolve();

  /**
   * Of `options.config` it leaves out whatever would reach the real machine: the providers, the
   * data folder with its stop latch, webhooks, scripts, telemetry, recording and history.
   */
  static async start(
    state: RecordedState,
    options: ReplayOptions,
    clock?: Clock,
  ): Promise<SampleMirror> {
    const given = await loadConfig(options.config ?? {});
    const { telemetry, recording } = given.config;
    const config = {
      ...given.config,
      providers: state.providers.map(entryOf),
      // Their devices are in the recording, like any provider's.
      derived: [],
      regulators: [],
      alarms: alarmsToJudge(given.config.alarms, state),
      notify: [],
      scripts: [],
      telemetry: { ...telemetry, enabled: false },
      recording: { ...recording, file: undefined },
      history: undefined,
    };
    const dataDir = await mkdtemp(join(tmpdir(), "bowler-replay-"));
    const cleanUp = (): Promise<void> => rm(dataDir, { recursive: true, force: true });
    const { log, onEvent, treeNodes, signal } = options;
    try {
      const { runtime, machine } = await startMachine(
        { ...given, config },
        { log, onEvent, treeNodes, signal, dataDir, clock },
        {
          connect: ({ entry }) =>
            Promise.resolve(connectInMemory(recordedProvider(entry.id, state))),
          moveOfTree: (handle, _name, _args, { signal }) => state.moves.next(handle, signal),
          cleanUp,
        },
      );
      const alarms = state.isLive
        ? undefined
        : new ReplayedAlarms(machine, runtime.services.signals);
      return new SampleMirror(runtime, machine, state, alarms);
    } catch (error) {
      await cleanUp();
      throw error;
    }
  }

  private constructor(
    runtime: RunningMachine,
    modeParts: ModeParts,
    state: RecordedState,
    alarms: ReplayedAlarms | undefined,
  ) {
    this.runtime = runtime;
    this.#modeParts = modeParts;
    this.#state = state;
    this.#alarms = alarms;
    this.#repeatActions(undefined);
  }

  /** Resolves once what the operators did so far has been done again. */
  get repeated(): Promise<unknown> {
    return this.#repeated;
  }

  setCurrent(isCurrent: boolean): void {
    this.#state.isCurrent = isCurrent;
  }

  noteHeard(): void {
    this.#state.heardAt = performance.now();
    this.setCurrent(true);
  }

  /** For when a recording has ended: its readings turn stale. */
  noteEnd(): void {
    this.#alarms?.stopJudging();
    this.setCurrent(false);
  }

  reset(): void {
    const { variables } = this.runtime.services;
    this.setCurrent(false);
    for (const script of variables.scripts()) variables.forget(script);
  }

  async apply(sample: Sample): Promise<void> {
    const before = this.#state.control;
    this.#state.apply(sample);
    if (this.#alarms) await this.#alarms.follow(sample);
    if (sample.quality) return;
    this.runtime.services.variables.adopt(sample);
    if (sample.source === CONTROL) this.#repeatActions(before);
    if (sample.source === DEVICES) await this.#matchProviders();
  }

  #repeatActions(before: ControlState | undefined): void {
    const { control, isLive } = this.#state;
    const hasNoModes = isLive || !this.runtime.automation;
    this.#repeated = this.#repeated
      .then(async () => {
        await repeatOperatorActions(this.runtime, control, before);
        if (hasNoModes) this.#showMode(control.mode);
      })
      .catch((error: unknown) => {
        this.runtime.log.warn(`what an operator did could not be replayed: ${messageOf(error)}`);
      });
  }

  /** With no automation to take it there, it must still show the true mode. */
  #showMode(mode: Mode): void {
    const { modeState, events } = this.#modeParts;
    const previous = modeState.current;
    modeState.set(mode, undefined);
    if (mode !== previous) events.emit("mode_change", { previous, mode, reason: "as reported" });
  }

  async #matchProviders(): Promise<void> {
    const { runtime } = this;
    const { providers } = this.#state;
    const running = runtime.providers().map(({ id }) => id);
    for (const id of running) {
      if (providers.some((provider) => provider.id === id)) await runtime.rediscover(id);
      else await runtime.removeProvider(id);
    }
    await runtime.startProviders(providers.filter(({ id }) => !running.includes(id)).map(entryOf));
  }
}

function entryOf({ id, pollIntervalMs }: RecordedProvider): ProviderConfig {
  return resolveProviderConfig({ id, builtin: "sim", poll_interval_ms: pollIntervalMs }, ".");
}
