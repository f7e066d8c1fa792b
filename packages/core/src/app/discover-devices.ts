import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemClock } from "../base/clock.js";
import { BowlerError } from "../base/errors.js";
import { createLog } from "../base/log.js";
import { loadConfig } from "../model/config/load-config.js";
import { defaultConnection } from "../model/config/robot-entry.js";
import type { ProviderConfig } from "../model/config/types.js";
import type { Device } from "../model/device.js";
import { dataDirOf, lockDataDir } from "../runtime/data-dir.js";
import { assemble } from "../runtime/machine.js";
import { StopLatch } from "../runtime/safety/stop-latch.js";
import { checkConfigOptions } from "./check-options.js";
import type { RuntimeOptions } from "./runtime.js";
import { withOwnDevices } from "./signal-services.js";

/**
 * The devices of a machine that is not running. Its providers are started, asked and ended, and get
 * no call at all. A robot's board is not opened: a simulator stands in for it. Nor is the hardware
 * of a provider plugin, unless only that can tell its devices.
 *
 * @example
 * ```ts
 * import { discoverDevices } from "bowler-sdk";
 *
 * const devices = await discoverDevices({ config: "bowler.yaml" });
 * console.log(devices.map(({ handle }) => handle));
 * ```
 */
export async function discoverDevices(
  options: Pick<RuntimeOptions, "config" | "log" | "frozen" | "offline">,
): Promise<Device[]> {
  checkConfigOptions("discoverDevices", options, {
    config: true,
    log: true,
    frozen: true,
    offline: true,
  });
  const loaded = await loadConfig(options.config ?? {});
  const { config } = loaded;
  const log = createLog(config.logging.level, options.log);
  // A second set of providers must not open the hardware of a machine that runs.
  const lock = await lockDataDir(
    await dataDirOf(loaded),
    log,
    "ask the running machine instead, or stop it",
  );
  const dataDir = await mkdtemp(join(tmpdir(), "bowler-discovery-"));
  const { host, registry, cache, events } = assemble({
    loaded: { ...loaded, config: { ...config, safety: { ...config.safety, on_startup: "leave" } } },
    dataDir,
    latch: await StopLatch.open(dataDir, log),
    clock: systemClock,
    log,
    holdLogDuring: (work) => work(),
    interaction: {},
    plugins: { frozen: options.frozen, offline: options.offline, listOnly: true },
    // With this, nothing is polled, and no preset that a provider asks for is applied.
    upstream: {
      call: () => Promise.reject(new BowlerError("CANCELLED", "the devices are only being listed")),
    },
  });

  const onBoards = new Set(config.providers.filter(isOnBoard).map(({ id }) => id));
  const entries = config.providers.map((entry) =>
    isOnBoard(entry) ? { ...entry, connection: defaultConnection() } : entry,
  );
  try {
    await Promise.all(entries.map((entry) => host.add(entry).start()));
    const found = registry
      .all()
      .map((device) => (onBoards.has(device.providerId) ? asOnBoard(device) : device));
    return await withOwnDevices(config, found);
  } finally {
    for (const provider of host.all()) provider.retire();
    await Promise.all(host.all().map((provider) => provider.close()));
    cache.close();
    events.close();
    await rm(dataDir, { recursive: true, force: true });
    await lock.release();
  }
}

function isOnBoard(entry: ProviderConfig): entry is ProviderConfig & { kind: "robot" } {
  return entry.kind === "robot" && !("simulator" in entry.connection);
}

/** The device without the signals and the function that only a simulator has. */
function asOnBoard(device: Device): Device {
  if (device.type === "bowler.body")
    return { ...device, signals: device.signals.filter(({ id }) => !id.startsWith("true_")) };
  if (device.type !== "bowler.board") return device;
  return {
    ...device,
    signals: device.signals.filter(({ id }) => id !== "time_ms"),
    functions: device.functions.filter(({ name }) => name !== "reset"),
  };
}
