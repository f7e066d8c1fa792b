// Runs a driver as the SDK would, for the rules to watch.
import { Duplex } from "node:stream";
import type { DeviceDriver, DriverCommand, DriverReading } from "../contracts/driver.js";
import type { DriverResource, DriverResourceModel, DriverSession } from "../contracts/driver.js";
import { defaultsOf } from "./resource-rules.js";
import { demand, demandDeclared } from "./rule.js";
import type { DriverHardware } from "./types.js";

// These are the SDK's own limits: the default `boot_timeout_ms`, and those of a session's methods.
const CONNECT_MS = 4000;
export const METHOD_MS = 2000;
const ABORTED_MS = 500;

const DEFAULT_BAUD = 115_200;
const WATCHDOG_MS = 500;

/** The driver took longer than the SDK would wait. */
class TooSlow extends Error {}

export interface TrialResource extends DriverResource {
  readonly model: DriverResourceModel;
}

/** Gives each resource the defaults of its settings, and its model. */
export function configureAll(
  driver: DeviceDriver,
  resources: DriverHardware["resources"],
): TrialResource[] {
  return resources.map(({ name, type: typeName, id, settings: given }) => {
    const type = driver.resources[typeName];
    demand(type, `the driver has no type ${typeName}`);
    const settings = { ...defaultsOf(type.settings), ...given };
    return { name, type: typeName, id, settings, model: type.configure({ settings, id }) };
  });
}

/** One session of a driver, whose methods are held to the SDK's limits. */
export class DriverTrial {
  readonly resources: readonly TrialResource[];
  /** While this is set, nothing that the hardware sends reaches the driver. */
  isSilenced = false;
  readonly #driver: DeviceDriver;
  readonly #hardware: DriverHardware;
  readonly #over = new AbortController();
  #closePort: (() => Promise<void>) | undefined;
  #session: DriverSession | undefined;

  constructor(driver: DeviceDriver, hardware: DriverHardware) {
    this.#driver = driver;
    this.#hardware = hardware;
    this.resources = configureAll(driver, hardware.resources);
  }

  get refused(): ReadonlyMap<string, string> {
    return this.#session?.refused ?? new Map();
  }

  async connect(): Promise<void> {
    const baud = this.#hardware.baud ?? this.#driver.baud ?? DEFAULT_BAUD;
    const port = this.#tap(await this.#hardware.open(baud));
    const resources = this.resources.map(({ name, type, id, settings }) => ({
      name,
      type,
      id,
      settings,
    }));
    const { signal } = this.#over;
    const context = {
      resources,
      port,
      baud,
      watchdogMs: WATCHDOG_MS,
      log: () => undefined,
      signal,
    };
    this.#session = await within(CONNECT_MS, "connect", this.#driver.connect(context));
  }

  async write(command: DriverCommand, resources: readonly TrialResource[]): Promise<void> {
    const commands = new Map(resources.map(({ name }) => [name, command]));
    await within(METHOD_MS, "write", this.#session?.write(commands, new AbortController().signal));
  }

  async read(): Promise<ReadonlyMap<string, DriverReading>> {
    const readings = await within(
      METHOD_MS,
      "read",
      this.#session?.read(new AbortController().signal),
    );
    demand(readings && (readings as unknown) instanceof Map, "read gave no Map");
    return readings;
  }

  /** Reads, and demands that only what is declared is given. */
  async readDeclared(): Promise<ReadonlyMap<string, DriverReading>> {
    const readings = await this.read();
    for (const [name, { values = {} }] of readings) {
      const resource = this.resources.find((one) => one.name === name);
      demand(resource, `read gave ${name}, which is no resource`);
      demandDeclared(name, values, resource.model.readings);
    }
    return readings;
  }

  /** Demands that `read` and `write` end soon after their signals are aborted, in whatever way. */
  async demandAbortable(): Promise<void> {
    const session = this.#session;
    const actuators = this.resources.filter(
      ({ name, model }) => model.command && !this.refused.has(name),
    );
    const holds = new Map(actuators.map(({ name }) => [name, "hold" as const]));
    const mayWrite = holds.size > 0 && !this.#hardware.readOnly;
    for (const method of mayWrite ? ["write", "read"] : ["read"]) {
      const stop = new AbortController();
      const running = (async () =>
        method === "read" ? session?.read(stop.signal) : session?.write(holds, stop.signal))();
      setImmediate(() => stop.abort());
      await within(
        ABORTED_MS,
        `${method}, once aborted,`,
        running.catch(() => undefined),
      );
    }
  }

  async close(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    try {
      await within(METHOD_MS, "close", session?.close?.());
    } finally {
      this.#over.abort();
      await this.#closePort?.();
    }
  }

  /** Puts a port in front of the hardware's, so that the hardware can be silenced. */
  #tap(real: Duplex): Duplex {
    const port = new Duplex({
      read: () => undefined,
      write(chunk: Buffer, _, done) {
        if (real.destroyed) done();
        else real.write(chunk, () => done());
      },
    });
    real.on("data", (chunk: Buffer) => this.isSilenced || port.push(chunk));
    real.on("error", () => undefined);
    const closed = new Promise((resolve) => real.once("close", resolve));
    this.#closePort = async () => {
      const sent = new Promise((resolve) => port.end(resolve));
      await within(METHOD_MS, "the port", sent).finally(() => real.destroy());
      await within(METHOD_MS, "closing the port", closed);
    };
    return port.on("error", () => undefined).resume();
  }
}

/** Runs `work` on a trial that is not connected yet, and closes that whatever happens. */
export async function withTrial<Result>(
  driver: DeviceDriver,
  hardware: DriverHardware,
  work: (trial: DriverTrial) => Promise<Result>,
): Promise<Result> {
  const trial = new DriverTrial(driver, hardware);
  let result: Result;
  try {
    result = await work(trial);
  } catch (error) {
    await trial.close().catch(() => undefined);
    throw error;
  }
  await trial.close().catch((error: unknown) => {
    // `close` may fail when nothing answers.
    if (error instanceof TooSlow) throw error;
  });
  return result;
}

/** Undefined if `work` rejects, as a driver may when its hardware is away. It must not hang. */
export async function unlessRejected<Result>(
  work: Promise<Result>,
): Promise<{ result: Result } | undefined> {
  try {
    return { result: await work };
  } catch (error) {
    if (error instanceof TooSlow) throw error;
    return undefined;
  }
}

/** Demands that no value was given, since none can have been read. */
export function demandNoValues(readings: ReadonlyMap<string, DriverReading>): void {
  for (const [name, { values = {} }] of readings) {
    const [key, value] = Object.entries(values).find(([, given]) => given !== undefined) ?? [];
    demand(
      key === undefined,
      `read gave ${String(value)} as the ${String(key)} of ${name}, which did not answer`,
    );
  }
}

function within<Result>(
  limitMs: number,
  what: string,
  work: Result | Promise<Result>,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  return new Promise<Result>((resolve, reject) => {
    timer = setTimeout(reject, limitMs, new TooSlow(`${what} did not end within ${limitMs} ms`));
    Promise.resolve(work).then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}
