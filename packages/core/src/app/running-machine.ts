import type { Clock } from "../base/clock.js";
import { deferred } from "../base/deferred.js";
import { BowlerError, messageOf } from "../base/errors.js";
import type { FileSpec } from "../base/git/git-uri.js";
import { labelOf } from "../base/label.js";
import type { Log } from "../base/log.js";
import { checkOptionKeys, checkSignal } from "../base/option-keys.js";
import type { Alarms } from "../model/alarms.js";
import { resolveProviderConfig } from "../model/config/load-config.js";
import type { ProviderConfig, ProviderConfigInput, RuntimeConfig } from "../model/config/types.js";
import type { CallOptions, CallResult, Leases, Mode } from "../model/control.js";
import type { Device } from "../model/device.js";
import type { EndedScript } from "../model/ended-script.js";
import type { EventFilter, EventStream, RuntimeEvent, EventType } from "../model/events.js";
import type { ProviderStatus } from "../model/provider-status.js";
import { SHUTDOWN_REASON } from "../model/safety.js";
import type { SafeStateReport, SafetyStatus, StopReport } from "../model/safety.js";
import type { State } from "../model/state.js";
import { checkFilter } from "../runtime/events/event-filter.js";
import type { Machine } from "../runtime/machine.js";
import { methodOf } from "../runtime/safety/safe-plan.js";
import { checkConfirmed } from "../runtime/safety/safe-state.js";
import type { Supervisor } from "../runtime/supervision/supervisor.js";
import type { History } from "../services/history/types.js";
import type { MachineDataLog } from "../services/recording/machine-data-log.js";
import { createLimb } from "../services/limbs/create-limb.js";
import type { Moves } from "../services/limbs/moves.js";
import type { Limb } from "../services/limbs/types.js";
import type { MachineLog } from "../services/operator-log/machine-log.js";
import type { RunJournal } from "../services/runs/run-journal.js";
import type { NamedScripts, RunningScript, ScriptOptions } from "../services/scripts/types.js";
import type { Service } from "../services/service.js";
import type { Telemetry } from "../services/telemetry/types.js";
import type { TreeAutomation } from "../services/trees/tree-automation.js";
import { checkCallOptions, checkLimbOptions, SCRIPT_KEYS } from "./check-options.js";
import type { Services } from "./create-services.js";
import { createServices } from "./create-services.js";
import type { FileDigests } from "./reload/file-digests.js";
import type { ReloadOptions, ReloadReport } from "./reload/types.js";
import type { AddProviderOptions, Runtime } from "./runtime.js";

/** The `Runtime` that users get: it passes each method on to a part of the machine, and orders the shutdown. */
export class RunningMachine implements Runtime {
  config: RuntimeConfig;
  readonly dataDir: string;
  readonly clock: Clock;
  readonly log: Log;
  readonly state: State;
  readonly leases: Leases;
  readonly alarms: Alarms;
  readonly operatorLog: MachineLog;
  readonly namedScripts: NamedScripts;
  readonly data: MachineDataLog;
  readonly downloads: MachineDataLog;
  readonly runs: RunJournal;
  readonly moves: Moves;
  readonly services: Services;
  automation: TreeAutomation | undefined;
  telemetry: Telemetry | undefined;
  history: History | undefined;
  /** The providers' files as they were started, by which a reload sees that one has changed. */
  fileDigests: FileDigests = new Map();
  readonly #machine: Machine;
  readonly #attached: Service[] = [];
  readonly #stopped = deferred();
  readonly #started = deferred();
  #reloads: Promise<unknown> = Promise.resolve();
  #hasStarted = false;
  #isStopping = false;
  #shutdownReport: SafeStateReport | undefined;

  constructor(machine: Machine) {
    this.#machine = machine;
    this.config = machine.config;
    this.dataDir = machine.dataDir;
    this.clock = machine.clock;
    this.log = machine.log;
    this.state = machine.cache;
    this.leases = machine.leases;
    this.services = createServices(machine, this);
    const { data, runs, moves, scripts, loops } = this.services;
    this.data = this.downloads = data;
    this.runs = runs;
    this.moves = moves;
    this.alarms = this.services.signals.alarms;
    this.operatorLog = this.services.operatorLog;
    this.attach(this.services.signals);
    this.attach(moves);
    this.attach(scripts);
    this.namedScripts = this.services.namedScripts;
    this.attach(this.services.namedScripts);
    if (loops) this.attach(loops);
  }

  get mode(): Mode {
    return this.#machine.modeState.current;
  }

  get started(): Promise<void> {
    return this.#started.promise;
  }

  get stopped(): Promise<void> {
    return this.#stopped.promise;
  }

  /** Ties a service's life to the runtime's. The last one attached is the first to end. */
  attach(service: Service): void {
    this.#attached.unshift(service);
  }

  noteStarted(): void {
    this.#hasStarted = true;
    this.#started.resolve();
  }

  devices(): readonly Device[] {
    return this.#machine.registry.all();
  }

  device(handle: string): Device | undefined {
    return this.#machine.registry.find(handle);
  }

  providers(): ProviderStatus[] {
    return this.#machine.host.all().map((provider) => provider.status());
  }

  call(
    handle: string,
    nameOrId: string | number,
    args: Readonly<Record<string, unknown>> = {},
    options: CallOptions = {},
  ): Promise<CallResult> {
    try {
      this.#checkRunning();
      checkCallOptions(options);
    } catch (error) {
      return Promise.reject(error as BowlerError);
    }
    const { source = "operator", caller, lease, signal } = options;
    const origin = {
      source,
      caller: caller === undefined ? caller : labelOf(caller),
      lease,
      signal,
    };
    return this.#machine.router.call(handle, nameOrId, args, origin);
  }

  limb(handle: string, options: Pick<CallOptions, "source" | "caller"> = {}): Limb {
    checkLimbOptions(options);
    const { source, caller } = options;
    const origin = { source, caller: caller === undefined ? caller : labelOf(caller) };
    return createLimb(handle, {
      move: async (name, args, own) =>
        (await this.moves.start(handle, name, args, { ...origin, ...own })).arrival,
      stop: () => this.moves.stop(handle, origin),
    });
  }

  events<Type extends EventType>(given?: EventFilter<Type>): EventStream<Type> {
    const { events, registry } = this.#machine;
    const filter = (given ?? {}) as EventFilter;
    const warning = checkFilter(filter, registry.all(), registry.providerIds());
    // Before the start has ended, the device may be yet to come.
    if (warning !== undefined && this.#hasStarted) this.log.warn(`a filter of events: ${warning}`);
    // The bus passes only the types that the filter names.
    return events.subscribe(filter) as unknown as EventStream<Type>;
  }

  onEvent(listener: (event: RuntimeEvent) => void): () => void {
    return this.#machine.events.listen(listener);
  }

  async setMode(mode: Mode, { reason = "" } = {}): Promise<void> {
    this.#checkRunning();
    await this.#machine.modes.set(mode, labelOf(reason));
  }

  emergencyStop(options?: { readonly reason?: string }): Promise<StopReport> {
    return this.#machine.emergencyStop.engage(labelOf(options?.reason ?? ""));
  }

  async clearEmergencyStop(): Promise<void> {
    this.#checkRunning();
    await this.#machine.emergencyStop.clear();
  }

  async makeSafe(
    given: string | Iterable<string>,
    options?: { readonly reason?: string },
  ): Promise<SafeStateReport> {
    const { registry, safeState } = this.#machine;
    const handles = listOf(given);
    const devices = registry.sharingOutputs(
      handles.flatMap((handle) => registry.find(handle) ?? []),
    );
    const report = await safeState.run(labelOf(options?.reason ?? "it was asked for"), { devices });
    // A wrong handle is an error, but no reason to leave the right ones running.
    for (const handle of handles) registry.get(handle);
    return report;
  }

  rearm(handle?: string): void {
    this.#machine.arming.rearm(handle);
  }

  safety(): SafetyStatus {
    const { latch, safeState, arming, newDeviceGuard, stopChain } = this.#machine;
    return {
      stopChain: stopChain.status(),
      latch: latch.current,
      lastStop: this.#machine.emergencyStop.last,
      method: methodOf(safeState.plan),
      uncovered: safeState.plan.uncovered,
      uncoveredInFault: safeState.uncoveredInFault(),
      disarmed: arming.disarmed(),
      startup: newDeviceGuard.startupReport,
      shutdown: this.#shutdownReport,
    };
  }

  async addProvider(entry: ProviderConfigInput, options?: AddProviderOptions): Promise<void> {
    await this.startProviders(
      [resolveProviderConfig(entry, this.#machine.loaded.baseDir)],
      options,
    );
  }

  async loadRobot(
    entry: Extract<ProviderConfigInput, { robot: unknown }>,
    options?: AddProviderOptions,
  ): Promise<Device[]> {
    await this.addProvider(entry, options);
    return [...this.#machine.registry.of(entry.id)];
  }

  /** Starts them side by side. If one fails, none is left. */
  async startProviders(
    entries: readonly ProviderConfig[],
    { signal, interaction }: AddProviderOptions = {},
  ): Promise<void> {
    this.#checkMayBegin(signal);
    const aborted = deferred<never>();
    const abort = (): void =>
      aborted.reject(
        new BowlerError("CANCELLED", "the start was abandoned", { cause: signal?.reason }),
      );
    if (signal?.aborted) abort();
    const providers = signal?.aborted
      ? []
      : entries.map((entry) => this.#machine.host.add(entry, interaction));
    signal?.addEventListener("abort", abort);
    try {
      await Promise.race([
        aborted.promise,
        Promise.all(providers.map((provider) => provider.start())),
      ]);
    } catch (error) {
      const removals = providers.map((provider) => this.#remove(provider, "the start failed"));
      const actions = (await Promise.all(removals)).flatMap((report) => report.actions);
      // A start that is called off would otherwise pass for a clean shutdown.
      if (signal?.aborted && this.#machine.newDeviceGuard.isStarting)
        checkConfirmed(actions.filter(({ failure }) => failure?.cause !== "config"));
      throw error;
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  async removeProvider(id: string): Promise<void> {
    await this.#remove(this.#machine.host.get(id), "its provider was removed");
  }

  /** For a reload. A regulator of its devices waits for their return, and is not switched off. */
  async endForReload(id: string): Promise<void> {
    await this.#remove(this.#machine.host.get(id), "the runtime file was reloaded", {
      isRoutine: true,
    });
  }

  async reload(options: ReloadOptions = {}): Promise<ReloadReport> {
    checkOptionKeys("reload", options, { config: true, restartTree: true });
    if (!this.#hasStarted)
      throw new BowlerError("RUNTIME_STARTING", "the runtime is still starting");
    const reloaded = this.#reloads.then(async () => {
      const { reload } = await import("./reload/reload.js");
      this.#checkRunning();
      return reload(this, this.#machine, options);
    });
    this.#reloads = reloaded.catch(() => undefined);
    return reloaded;
  }

  async rediscover(id: string): Promise<void> {
    this.#checkRunning();
    await this.#machine.host.get(id).rediscover();
  }

  async runScript(file: string | FileSpec, options: ScriptOptions = {}): Promise<unknown> {
    checkOptionKeys("runScript", options, SCRIPT_KEYS);
    this.#checkMayBegin(options.signal);
    return this.services.scripts.run(file, options);
  }

  scripts(): RunningScript[] {
    return this.services.scripts.list();
  }

  endedScripts(): EndedScript[] {
    return this.services.variables.ended();
  }

  endScript(name: string): Promise<void> {
    return this.services.scripts.end(name);
  }

  stop(): Promise<void> {
    if (!this.#isStopping) {
      this.#isStopping = true;
      this.#shutDown().then(this.#stopped.resolve, this.#stopped.reject);
    }
    return this.#stopped.promise;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  async #remove(
    provider: Supervisor,
    reason: string,
    { isRoutine = false } = {},
  ): Promise<SafeStateReport> {
    const { host, registry, safeState, leases, arming } = this.#machine;
    const { id } = provider.entry;
    const restarts = this.#retire([provider]);
    const report = await safeState.run(reason, { devices: registry.of(id), restarts, isRoutine });
    leases.releaseAll(id);
    await host.remove(provider);
    arming.forget(id);
    return report;
  }

  async #shutDown(): Promise<void> {
    const { host, safeState, stopChain, leases, cache, latch, events } = this.#machine;
    // Otherwise the end of its provider would pass for a hardware stop.
    stopChain.close();
    this.#shutdownReport = await this.#machine.holdLogDuring(() => {
      const restarts = this.#retire(host.all());
      for (const service of this.#attached) void this.#attempt(() => service.halt?.());
      return safeState.run(SHUTDOWN_REASON, { restarts });
    });
    leases.releaseAll();
    await Promise.all(host.all().map((provider) => provider.close()));
    cache.close();
    events.close();
    await latch.settled;
    for (const service of this.#attached) await this.#attempt(() => service.close?.());
  }

  /** A provider that is down may have left an output on, so it is started once more for its safe calls. */
  #retire(providers: readonly Supervisor[]): Map<string, Promise<void>> {
    const restarts = new Map<string, Promise<void>>();
    for (const provider of providers) {
      const { id } = provider.entry;
      if (provider.awaitsRestart && this.#machine.safeState.hasCallsFor(id))
        restarts.set(id, provider.restartAndRetire());
      else provider.retire();
    }
    return restarts;
  }

  async #attempt(step: () => unknown): Promise<void> {
    try {
      await step();
    } catch (error) {
      this.log.error(`a step of the shutdown failed: ${messageOf(error)}`);
    }
  }

  #checkMayBegin(signal: AbortSignal | undefined): void {
    this.#checkRunning();
    checkSignal(signal);
  }

  #checkRunning(): void {
    if (this.#isStopping) throw new BowlerError("RUNTIME_STOPPED", "the runtime has been stopped");
  }
}

/** A value that is no collection becomes a list of one, so that the registry can say what is wrong. */
function listOf(handles: string | Iterable<string>): string[] {
  const isMany = typeof handles !== "string" && Symbol.iterator in Object(handles);
  return isMany ? [...handles] : [handles as string];
}
