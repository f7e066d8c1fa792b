import { realpathSync } from "node:fs";
import type { DeviceDefinition, ProviderHealth } from "@bowler-sdk/adpp";
import { validatePreset, VloopClient } from "@bowler-sdk/vloop";
import type { ParameterValues, VloopEvent } from "@bowler-sdk/vloop";
import { messageOf } from "../errors.js";
import type { OwnProvider, OwnProviderContext } from "../side-channel/own-provider.js";
import { componentDevices } from "./component-devices.js";
import { SafePreset } from "./safe-preset.js";
import { startSimulation, type Simulation } from "./simulation.js";
import { StartPreset } from "./start-preset.js";

import { readVloopPreset } from "./vloop-files.js";

type Context = OwnProviderContext<"vloop">;

const MOST_NAMES_SHOWN = 20;

/** Offers a vloop target over ADPP, one device for each component. */
export class VloopProvider implements OwnProvider {
  readonly #context: Context;
  readonly #client: VloopClient;
  readonly #simulation: Simulation | undefined;
  readonly #claim: string;
  readonly #startPreset: StartPreset;
  readonly #safePreset: SafePreset;
  #devices: readonly DeviceDefinition[];

  private constructor(context: Context, client: VloopClient, simulation: Simulation | undefined) {
    this.#context = context;
    this.#client = client;
    this.#simulation = simulation;
    this.#startPreset = new StartPreset(context.call);
    this.#safePreset = new SafePreset(client);
    const { memory = simulation?.memory ?? "", offset } = context.entry.vloop;
    this.#claim = `vloop:${encodeURI(realpathSync(memory))}@${offset}`;
    this.#devices = this.#describe();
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
        onEvent: (event) => provider && provider.#notice(event),
      });
      provider = new VloopProvider(context, client, simulation);
      await provider.#begin();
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
    const more = unset.length > MOST_NAMES_SHOWN ? ", …" : "";
    const waiting = `waits for ${unset.slice(0, MOST_NAMES_SHOWN).join(", ")}${more}`;
    const message = `the target ${phase === "unconfigured" ? waiting : "does not answer"}`;
    return { state: "DEGRADED", message, metrics };
  }

  async close(): Promise<void> {
    await this.#client.close();
    await this.#simulation?.stop();
  }

  async #begin(): Promise<void> {
    const { preset, safe_preset } = this.#context.entry.vloop;
    if (safe_preset) this.#safePreset.values = await this.#readPreset(safe_preset);
    if (!preset) return;
    const values = await this.#readPreset(preset);
    // A configured target has not just started: it is this side that has, and the tuning stays.
    if (this.#simulation || this.#client.phase === "unconfigured") {
      this.#inBackground(`${preset} was not applied in full`, () => this.#apply(values));
    }
  }

  #describe(): DeviceDefinition[] {
    return componentDevices({
      client: this.#client,
      claim: this.#claim,
      safeState: this.#context.entry.vloop.safe_preset ? () => this.#makeSafe() : undefined,
      send: (values, signal) => {
        this.#safePreset.supersede();
        return this.#client.setMany(this.#startPreset.admit(values), { signal });
      },
    });
  }

  #makeSafe(): Promise<void> {
    this.#startPreset.interrupt();
    return this.#safePreset.send();
  }

  #notice(event: VloopEvent): void {
    const { log } = this.#context;
    if (event.type === "phase") log("info", `the vloop target is ${event.phase}`);
    if (event.type === "phase" && event.phase !== "unresponsive" && this.#safePreset.isOwed) {
      // A target that was only stalled has just run whatever was waiting for it.
      this.#safePreset.send().catch((error: unknown) => log("error", messageOf(error)));
    }
    if (event.type === "problem") log("warn", event.error.message);
    if (event.type === "restart") {
      this.#startPreset.noteRestart();
      log("warn", `the vloop target restarted${event.mapChanged ? " with another map" : ""}`);
      this.#inBackground("the restarted target was not set up in full", () =>
        this.#followRestart(event.mapChanged),
      );
    }
  }

  async #followRestart(mapChanged: boolean): Promise<void> {
    const { preset, safe_preset } = this.#context.entry.vloop;
    if (mapChanged) {
      this.#devices = this.#describe();
      await this.#context.rediscover();
      // If it no longer fits, the target is not started: nothing could stop it again.
      if (safe_preset) this.#safePreset.values = await this.#readPreset(safe_preset);
    } else if (safe_preset) {
      validatePreset(this.#client.map, this.#safePreset.values);
    }
    if (preset) await this.#apply(await this.#readPreset(preset));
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
