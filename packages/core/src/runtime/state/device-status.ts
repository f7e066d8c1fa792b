import type { RuntimeConfig } from "../../model/config/types.js";
import type { DeviceStatus, Quality } from "../../model/state.js";
import type { TrackedDevice } from "./tracked-device.js";

/** A device's health by the config's `health` section. `deviceCount` is that of its provider. */
export function deviceStatus(
  tracked: TrackedDevice,
  { staleness, excluded_signals }: RuntimeConfig["health"],
  deviceCount: number,
  now: number,
): DeviceStatus {
  const { device, error, reported, lastReadNow, lastReadWall } = tracked;
  const excluded = excluded_signals.find(({ device_handle }) => device_handle === device.handle);
  const readings = tracked
    .snapshot(now)
    .readings.filter(({ signalId }) => !excluded?.signals.includes(signalId));
  const count = (wanted: Quality): number =>
    readings.filter(({ quality }) => quality === wanted).length;
  const [staleSignals, faultSignals] = [count("STALE"), count("FAULT")];
  const lastReadAgeMs = lastReadNow === undefined ? undefined : now - lastReadNow;
  const roundMs = tracked.pollIntervalMs * deviceCount;

  function healthOf(): DeviceStatus["health"] {
    if (error !== undefined) return "UNAVAILABLE";
    if (lastReadAgeMs === undefined) return "UNKNOWN";
    if (lastReadAgeMs >= (staleness.stale_after_ms || Math.max(8 * roundMs, 5000))) return "STALE";
    if (faultSignals > 0) return "FAULT";
    const isLate = lastReadAgeMs >= (staleness.warn_after_ms || Math.max(3 * roundMs, 2000));
    return isLate || staleSignals > 0 ? "WARNING" : "OK";
  }
  const lastReadAt = lastReadWall;
  return {
    health: healthOf(),
    lastReadAt,
    lastReadAgeMs,
    staleSignals,
    faultSignals,
    error,
    reported,
  };
}
