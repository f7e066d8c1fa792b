import { realpathSync } from "node:fs";
import type { DeviceDefinition, ProviderHealth } from "@bowler-sdk/adpp";
import { validatePreset, VloopClient } from "@bowler-sdk/vloop";
import type { ParameterValues, VloopEvent } from "@bowler-sdk/vloop";
import { pause, systemClock } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import { LossNotice, type Loss } from "../side-channel/loss-notice.js";
import type { OwnProvider, OwnProviderContext } from "../side-channel/own-provider.js";
import { componentDevices } from "./component-devices.js";
import { SafePreset } from "./safe-preset.js";
import { startSimulation, type Simulation } from "./simulation.js";
import { StartPreset } from "./start-preset.js";
import { toStatus } from "./statuses.js";
import { readVloopPreset } from "./vloop-files.js";

type Context = OwnProviderContext<"vloop">;

const MAX_NAMES_SHOWN = 20;
const SEARCH_INTERVAL_MS = 500;
const SILENT: Loss = { code: "TARGET_UNRESPONSIVE", message: "the vloop target does not answer" };
const RESTARTED: Loss = { code: "TARGET_RESTARTED", message: "the vloop target has restarted" };

/** Offers a vloop target over ADPP, one device for each component. */
export class VloopProvider implements OwnProvider {
  readonly #context: Context;
  readonly #client: VloopClient;
  readonly #simulation: Simulation | undefined;
  readonly #claim: string;
  readonly #startPreset: StartPreset;
  readonly #safePreset: SafePreset;
  readonly #losses: LossNotice;
  /** One for each call that is being sent. */
  readonly #sending = new Set<AbortController>();
  #devices: readonly DeviceDefinition[] = [];
  #restarts = 0;
  #lastRefusals = "";

  private constructor(context: Context, client: VloopClient, simulation: Simulation | undefined) {
    this.#context = context;
    this.#client = client;
    this.#simulation = simulation;
    this.#startPreset = new StartPreset(context.call);
    this.#safePreset = new SafePreset(client);
    const { memory = simulation?.memory ?? "", offset } = context.entry.vloop;
    this.#claim = `vloop:${encodeURI(realpathSync(memory))}@${offset}`;
    this.#losses = new LossNotice(() => (client.phase === "unresponsive" ? SILENT : undefined));
  }

  static async start(context: Context): Promise<VloopProvider> {
    const { vloop } = context.entry;
    const simulation = vloop.simulate
      ? await startSimulation(vloop.simulate, context.dataDir, context.log)
      : undefined;
    let provider: VloopProvider | undefined;
    let client: VloopClient | undefined;
    try {
      client = await VloopClient.connect({
        ...(simulation
          ? { memory: simulation.memory, stateFile: false }
          : { memory: vloop.memory ?? "", offset: vloop.offset }),
        access: vloop.access,
        versionForm: vloop.version_form,
        timeoutMs: vloop.reply_timeout_ms,
        probeIntervalMs: vloop.probe_interval_ms,
        onEvent: (event) => provider && provider.#handleEvent(event),
      });
      provider = new VloopProvider(context, client, simulation);
      await provider.#loadPresets();
      return provider;
    } catch (error) {
      await client?.close();
      await simulation?.stop();
      throw error;
    }
  }

  readonly devices = (): readonly DeviceDefinition[] => this.#devices;

  health(): Partial<ProviderHealth> {
    const { phase } = this.#client;
    const unset = this.#client.unset();
    const metrics = { target: phase, unset_parameters: String(unset.length) };
    if (phase === "configured") return { metrics };
    const more = unset.length > MAX_NAMES_SHOWN ? ", …" : "";
    const waiting = `waits for ${unset.slice(0, MAX_NAMES_SHOWN).join(", ")}${more}`;
    const message = `the target ${phase === "unconfigured" ? waiting : "does not answer"}`;
    return { state: "DEGRADED", message, metrics };
  }

  async close(): Promise<void> {
    await this.#client.close();
    await this.#simulation?.stop();
  }

  async #loadPresets(): Promise<void> {
    const { preset, safe_preset } = this.#context.entry.vloop;
    if (safe_preset) this.#safePreset.values = await this.#readPreset(safe_preset);
    this.#buildDevices();
    if (!preset) return;
    const values = await this.#readPreset(preset);
    // If the target is already configured, only this provider has restarted, so its values are
    // kept.
    if (this.#simulation || this.#client.phase === "unconfigured") {
      this.#inBackground(`${preset} was not applied in full`, () => this.#apply(values));
    }
  }

  #buildDevices(): void {
    const { safe_preset } = this.#context.entry.vloop;
    const ineffective = this.#safePreset.ineffective.join(", ");
    const safeGap = ineffective && `${ineffective} belongs to the root, and never takes effect`;
    if (safeGap)
      this.#context.log("warn", `${safe_preset} cannot make the target safe: ${safeGap}`);
    const devices = componentDevices({
      client: this.#client,
      claim: this.#claim,
      safeState: safe_preset ? (component) => this.#makeSafe(component) : undefined,
      safeGap: safeGap || undefined,
      send: (values, signal) => this.#send(values, signal),
    });
    this.#devices = this.#losses.guard(devices);
  }

  async #send(values: ParameterValues, signal: AbortSignal): Promise<void> {
    // If the client finds that the target has restarted, this call is aborted before it sends
    // anything.
    const sending = new AbortController();
    signal.addEventListener("abort", () => sending.abort());
    this.#sending.add(sending);
    this.#safePreset.supersede();
    try {
      await this.#client.setMany(this.#startPreset.filterCall(values), { signal: sending.signal });
    } finally {
      this.#sending.delete(sending);
    }
    this.#warnIfSafePresetFails();
  }

  /** Warns now, while the values can still be changed. A stop would report it too late. */
  #warnIfSafePresetFails(): void {
    const refusals = this.#safePreset.refusals().join("; ");
    if (refusals && refusals !== this.#lastRefusals)
      this.#context.log(
        "warn",
        `with these values the target will drop the safe preset of ${refusals}`,
      );
    this.#lastRefusals = refusals;
  }

  async #makeSafe(component: string): Promise<unknown> {
    this.#startPreset.interrupt();
    const problem = (await this.#safePreset.send()).get(component);
    if (problem && "error" in problem) throw toStatus(problem.error);
    return problem;
  }

  #handleEvent(event: VloopEvent): void {
    const { log } = this.#context;
    if (event.type === "problem") log("warn", event.error.message);
    if (event.type === "restart") this.#noteRestart(event.mapChanged);
    if (event.type !== "phase") return;
    log("info", `the vloop target is ${event.phase}`);
    if (event.phase === "unresponsive") {
      this.#markLost(SILENT);
      if (this.#context.entry.vloop.probe_interval_ms === 0) void this.#pollUntilFound();
    } else if (this.#safePreset.needsResend) {
      // A stalled target runs its queued commands when it resumes, so it must be made safe again.
      this.#safePreset.send().catch((error: unknown) => log("error", messageOf(error)));
    }
  }

  #markLost(loss: Loss): void {
    this.#losses.note(loss);
    for (const sending of this.#sending) sending.abort();
  }

  /**
   * Calls are refused while the target is lost. With probes turned off, only this loop can find it
   * again.
   */
  async #pollUntilFound(): Promise<void> {
    const { signal } = this.#context;
    while (this.#client.phase === "unresponsive" && !signal.aborted) {
      await pause(systemClock, SEARCH_INTERVAL_MS, signal);
      await this.#client.refresh().catch(() => undefined);
    }
  }

  #noteRestart(mapChanged: boolean): void {
    this.#markLost(RESTARTED);
    this.#context.log("warn", `the vloop target restarted${mapChanged ? " with another map" : ""}`);
    this.#startPreset.noteRestart();
    const restart = ++this.#restarts;
    this.#inBackground("the restarted target was not set up in full", async () => {
      await this.#adoptMap(mapChanged);
      const { preset } = this.#context.entry.vloop;
      if (!preset) return;
      // The runtime delays the preset until a re-arm, but only once it has been told of the loss.
      await this.#losses.delivered;
      if (restart !== this.#restarts) return;
      this.#context.log("warn", `${preset} will be applied when the target is re-armed`);
      await this.#apply(await this.#readPreset(preset));
    });
  }

  /**
   * Throws if the safe preset no longer fits the map. The start preset is then not applied, since
   * nothing could make the target safe again.
   */
  async #adoptMap(mapChanged: boolean): Promise<void> {
    const { safe_preset } = this.#context.entry.vloop;
    if (!mapChanged) {
      if (safe_preset) validatePreset(this.#client.map, this.#safePreset.values);
      return;
    }
    try {
      if (safe_preset) this.#safePreset.values = await this.#readPreset(safe_preset);
    } finally {
      this.#buildDevices();
      this.#losses.note(RESTARTED);
      await this.#context.rediscover();
    }
  }

  async #apply(values: ParameterValues): Promise<void> {
    await this.#startPreset.apply(this.#client.map, values);
    this.#context.log("info", `applied the vloop preset: ${Object.keys(values).length} values`);
  }

  #readPreset(file: string): Promise<ParameterValues> {
    const { map } = this.#client;
    return readVloopPreset(file, map.parameters, (data) => validatePreset(map, data));
  }

  #inBackground(failure: string, work: () => Promise<void>): void {
    this.#context.serving
      .then(work)
      .catch((error: unknown) => this.#context.log("warn", `${failure}: ${messageOf(error)}`));
  }
}
