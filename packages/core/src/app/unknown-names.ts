import { messageOf } from "../base/errors.js";
import { didYouMean } from "../base/files/nearest.js";
import type { Log } from "../base/log.js";
import type { RuntimeConfig } from "../model/config/types.js";
import type { Device } from "../model/device.js";
import type { Registry } from "../runtime/registry/registry.js";

/**
 * Warns of each name in the config that matches nothing and would otherwise be passed over. A wrong
 * name in a hook or a safe call is reported when that call is checked.
 */
export function warnOfUnknownNames(
  { safety, health }: RuntimeConfig,
  registry: Registry,
  log: Log,
): void {
  const find = (key: string, handle: string): Device | undefined => {
    try {
      return registry.get(handle);
    } catch (error) {
      log.warn(`${key}: ${messageOf(error)}`);
      return undefined;
    }
  };
  for (const { handle } of safety.stop_chain.devices) find("safety.stop_chain.devices", handle);
  for (const { device_handle: handle, signals } of health.excluded_signals) {
    const known = find("health.excluded_signals", handle)?.signals.map(({ id }) => id);
    for (const id of signals) {
      if (!known || known.includes(id)) continue;
      log.warn(`health.excluded_signals: ${handle} has no signal "${id}"${didYouMean(id, known)}`);
    }
  }
}
