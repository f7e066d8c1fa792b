import { AdppError, messageOf } from "../model/errors.js";
import {
  PROTOCOL_VERSION,
  type HealthReport,
  type Operation,
  type Payload,
  type ProviderInfo,
  type RequestBodies,
  type ResponseBodies,
} from "../model/messages.js";
import type { Channel } from "../transport/channel.js";
import { MAX_FRAME_BYTES } from "../transport/framing.js";
import { andThen } from "./awaitable.js";
import type { Awaitable, DeviceDefinition, ProviderDefinition } from "./definitions.js";
import { PROVIDER_KEYS, warnOfMisspeltKey } from "./known-keys.js";
import { PortLock } from "./port-lock.js";
import { ServedDevice } from "./served-device.js";
import { serveSession } from "./session.js";

/** A provider, apart from any transport. `serveStdio` runs one as a program. */
export interface Provider {
  /**
   * Answers one client until the channel ends, then makes every device safe. Rejects with the
   * reason if the channel failed or a device could not be made safe.
   */
  serve(channel: Channel): Promise<void>;
  /** Runs every device's `safeState` at once. One that fails does not hold back the others. */
  makeSafe(): Promise<void>;
}

/**
 * Checks a definition, and makes a provider of it that meets ADPP conformance level 2. Use it to
 * serve a channel of your own; {@link serveStdio} is simpler for a program that a runtime starts.
 *
 * @example
 * ```ts
 * import type { Socket } from "node:net";
 * import { createProvider, streamChannel, type DeviceDefinition } from "bowler-sdk/adpp";
 *
 * async function serveSocket(socket: Socket, devices: DeviceDefinition[]) {
 *   const provider = createProvider({ name: "acme", version: "1.0.0", devices });
 *   await provider.serve(streamChannel({ input: socket, output: socket }));
 * }
 * ```
 */
export function createProvider(definition: ProviderDefinition): Provider {
  warnOfMisspeltKey(`provider "${definition.name}"`, definition, PROVIDER_KEYS);
  return new DefinedProvider(definition);
}

class DefinedProvider implements Provider {
  readonly #definition: ProviderDefinition;
  /** Kept while a device is unlisted, so that it returns with its queue and idempotency keys. */
  readonly #served = new WeakMap<DeviceDefinition, ServedDevice>();
  /** The latest device under each id, listed or not: one that is hidden must still go safe. */
  readonly #everListed = new Map<string, ServedDevice>();
  readonly #ports = new Map<string, PortLock>();
  #listed: readonly DeviceDefinition[] = [];
  #byId = new Map<string, ServedDevice>();
  #starting: Promise<void> | undefined;
  #initTimeMs: number | undefined;

  constructor(definition: ProviderDefinition) {
    this.#definition = definition;
    if (typeof definition.devices !== "function") this.#devices();
  }

  async serve(channel: Channel): Promise<void> {
    void this.#start();
    try {
      await serveSession(channel, (payload) => this.#answer(payload));
    } finally {
      await this.makeSafe();
    }
  }

  async makeSafe(): Promise<void> {
    const failures: string[] = [];
    const report = (what: string) => (error: unknown) =>
      void failures.push(`${what}: ${messageOf(error)}`);
    try {
      if (this.#initTimeMs !== undefined) this.#devices();
    } catch (error) {
      report("the list of devices")(error);
    }
    await Promise.all(
      [...this.#everListed].map(([id, device]) => device.makeSafe().catch(report(id))),
    );
    if (failures.length > 0) {
      throw new AdppError("INTERNAL", `not everything was made safe: ${failures.join("; ")}`);
    }
  }

  #start(): Promise<void> {
    if (this.#starting) return this.#starting;
    const began = performance.now();
    this.#starting = (async () => {
      await this.#definition.ready?.();
      this.#devices();
      this.#initTimeMs = Math.round(performance.now() - began);
    })();
    // The failure reaches the client as the answer to its next request.
    this.#starting.catch(() => undefined);
    return this.#starting;
  }

  #answer(payload: Payload<RequestBodies>): Awaitable<ResponseBodies[Operation]> {
    const { operation, body } = payload;
    if (operation === "hello") return this.#hello(body.protocolVersion);
    if (this.#initTimeMs === undefined) return this.#start().then(() => this.#answer(payload));
    switch (operation) {
      case "readSignals": {
        const { deviceId } = body;
        const read = this.#device(deviceId).reader.read(body);
        return andThen(read, (values) => ({ deviceId, values }));
      }
      case "call": {
        const { deviceId } = body;
        const call = this.#device(deviceId).call(body);
        return andThen(call, (results) => ({ deviceId, results, operationId: "" }));
      }
      case "waitReady":
        return {
          diagnostics: {
            init_time_ms: String(this.#initTimeMs),
            ready: "true",
            device_count: String(this.#devices().size),
            ...this.#definition.diagnostics?.(),
          },
        };
      case "listDevices":
        return {
          devices: [...this.#devices().values()].map((device) => device.description),
          health: body.includeHealth ? this.#health().devices : [],
        };
      case "describeDevice":
        return this.#device(body.deviceId).description;
      case "getHealth":
        return this.#health();
    }
  }

  #hello(protocolVersion: string): ProviderInfo {
    if (protocolVersion !== PROTOCOL_VERSION) {
      const problem = `unsupported protocol version "${protocolVersion}"`;
      throw new AdppError("FAILED_PRECONDITION", `${problem}; expected "${PROTOCOL_VERSION}"`);
    }
    const { name, version, metadata } = this.#definition;
    return {
      protocolVersion,
      name,
      version,
      metadata: {
        max_frame_bytes: String(MAX_FRAME_BYTES),
        conformance_level: "2",
        supports_wait_ready: "true",
        supports_deadlines: "true",
        // Our extension: safe_state overtakes a running call, so a client can send it at once.
        supports_preemption: "true",
        // Our extension: a read that directly follows a call to its device waits for that call.
        supports_read_back: "true",
        ...metadata,
      },
    };
  }

  #health(): HealthReport {
    const devices = [...this.#devices().values()].map((device) => device.reader.health());
    const notOk = devices.filter(({ state }) => state !== "OK").length;
    const own = this.#definition.health?.();
    const provider = {
      state: own?.state ?? (notOk === 0 ? "OK" : "DEGRADED"),
      message: own?.message ?? (notOk ? `${notOk} of ${devices.length} devices are not OK` : ""),
      metrics: own?.metrics ?? {},
    };
    return { provider, devices };
  }

  #device(id: string): ServedDevice {
    if (id === "") throw new AdppError("INVALID_ARGUMENT", "the request has no device_id");
    const device = this.#devices().get(id);
    if (device) return device;
    throw new AdppError("NOT_FOUND", `there is no device "${id}"`);
  }

  #portOf({ port }: DeviceDefinition): PortLock | undefined {
    if (port === undefined) return undefined;
    const lock = this.#ports.get(port) ?? new PortLock();
    this.#ports.set(port, lock);
    return lock;
  }

  #devices(): ReadonlyMap<string, ServedDevice> {
    const { devices, name } = this.#definition;
    if (typeof devices !== "function" && this.#byId.size > 0) return this.#byId;
    const listed = typeof devices === "function" ? devices() : devices;
    if (listed === this.#listed) return this.#byId;
    const isSame = listed.length === this.#listed.length;
    if (isSame && listed.every((device, index) => device === this.#listed[index]))
      return this.#byId;

    const byId = new Map<string, ServedDevice>();
    for (const definition of listed) {
      if (byId.has(definition.id)) {
        throw new AdppError("INVALID_DEFINITION", `two devices have the id "${definition.id}"`);
      }
      const served =
        this.#served.get(definition) ??
        new ServedDevice(definition, name, this.#portOf(definition));
      this.#served.set(definition, served);
      this.#everListed.set(definition.id, served);
      byId.set(definition.id, served);
    }
    this.#listed = Object.isFrozen(listed) ? listed : [...listed];
    return (this.#byId = byId);
  }
}
