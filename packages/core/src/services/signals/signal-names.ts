// Finds what the config's names mean, among devices that need not be in service yet.
import type { SignalSpec } from "@bowler-sdk/adpp";
import type { KeyPath } from "../../base/files/document.js";
import { didYouMean } from "../../base/files/nearest.js";
import { atKey, EntryFault } from "../../model/config/entry-places.js";
import type { Device } from "../../model/device.js";
import { Registry } from "../../runtime/registry/registry.js";

/** A signal that a device declares. */
export interface SignalRef {
  /** `provider/device/signal`. */
  readonly name: string;
  readonly handle: string;
  readonly id: string;
  readonly type: SignalSpec["type"];
  readonly unit: string;
}

export function isNumeric({ type }: Pick<SignalRef, "type">): boolean {
  return type === "double" || type === "int64" || type === "uint64";
}

/** A registry of its own for `devices`, so that a config can be checked before it is applied. */
export function registryOf(devices: readonly Device[]): Registry {
  const registry = new Registry();
  for (const id of new Set(devices.map(({ providerId }) => providerId)))
    registry.replace(
      id,
      devices.filter(({ providerId }) => providerId === id),
    );
  return registry;
}

export function findSignal(registry: Registry, name: string, path: KeyPath): SignalRef {
  // The id of a device or of a signal may itself have a slash.
  const owners = registry.all().filter(({ handle }) => name.startsWith(`${handle}/`));
  for (const { handle, signals } of owners) {
    const spec = signals.find(({ id }) => name === `${handle}/${id}`);
    if (spec) return { name, handle, id: spec.id, type: spec.type, unit: spec.unit };
  }
  const device = owners[0] ?? atKey(path, () => registry.get(name.split("/", 2).join("/")));
  const id = name.slice(device.handle.length + 1);
  const known = device.signals.map((signal) => signal.id);
  const hint = didYouMean(id, known) || `; it has ${known.slice(0, 20).join(", ") || "none"}`;
  throw new EntryFault(path, `${device.handle} has no signal "${id}"${hint}`);
}
