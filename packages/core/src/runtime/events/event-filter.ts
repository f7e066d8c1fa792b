import { BowlerError } from "../../base/errors.js";
import { didYouMean, nearest } from "../../base/files/nearest.js";
import type { OptionKeys } from "../../base/option-keys.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import type { Device } from "../../model/device.js";
import { EVENT_TYPES } from "../../model/event-types.js";
import type { EventFilter, RuntimeEvent } from "../../model/events.js";

const FILTER_KEYS: OptionKeys<EventFilter> = {
  provider: true,
  device: true,
  signalId: true,
  types: true,
  after: true,
  capacity: true,
  signal: true,
};
/** Looking for the nearest of more names would hold up the thread that carries the stop. */
const MAX_COMPARED = 500;

export function passes(
  { types, provider, device, signalId }: EventFilter,
  event: RuntimeEvent,
): boolean {
  const about = event as {
    providerId?: string;
    deviceId?: string;
    handle?: string;
    signalId?: string;
  };
  return (
    (types?.includes(event.type) ?? true) &&
    (!provider || about.providerId === undefined || provider === about.providerId) &&
    (!device ||
      about.deviceId === undefined ||
      device === about.deviceId ||
      device === about.handle) &&
    (!signalId || about.signalId === undefined || signalId === about.signalId)
  );
}

/**
 * Throws for a filter that is surely a mistake. Returns a warning for one that passes nothing of
 * what it names at present, since that device may be added later, or that type by a later version.
 */
export function checkFilter(
  filter: EventFilter,
  devices: readonly Device[],
  providerIds: readonly string[],
): string | undefined {
  checkOptionKeys("events", filter, FILTER_KEYS);
  if ("handle" in filter && !filter.device) {
    throw new BowlerError("INVALID_ARGUMENT", 'events has no option "handle"; give it as "device"');
  }
  return checkTypes([filter.types ?? []].flat()) ?? unknownSubject(filter, devices, providerIds);
}

function checkTypes(types: readonly string[]): string | undefined {
  const known = Object.keys(EVENT_TYPES);
  const unknown = types.filter((type) => !known.includes(type));
  if (unknown.length === 0) return undefined;
  const problems = unknown.map((type) => `there is no event "${type}"${didYouMean(type, known)}`);
  const isMistake = unknown.length === types.length || unknown.some((type) => nearest(type, known));
  if (isMistake) throw new BowlerError("INVALID_ARGUMENT", problems.join("; "));
  return problems.join("; ");
}

function unknownSubject(
  { provider, device, signalId }: EventFilter,
  all: readonly Device[],
  providerIds: readonly string[],
): string | undefined {
  if (provider && !providerIds.includes(provider)) return noSuch("provider", provider, providerIds);
  if (!device && !signalId) return undefined;
  const ofProvider = all.filter(({ providerId }) => !provider || providerId === provider);
  const devices = ofProvider.filter(
    ({ id, handle }) => !device || id === device || handle === device,
  );
  if (device && devices.length === 0) {
    return noSuch(
      "device",
      device,
      ofProvider.map(({ id, handle }) => (device.includes("/") ? handle : id)),
    );
  }
  if (!signalId || devices.some(({ signals }) => signals.some(({ id }) => id === signalId)))
    return undefined;
  const ids = devices.slice(0, MAX_COMPARED).flatMap(({ signals }) => signals.map(({ id }) => id));
  return noSuch("signal", signalId, ids);
}

function noSuch(kind: string, name: string, known: readonly string[]): string {
  return `there is no ${kind} ${JSON.stringify(name)}${didYouMean(name, known.slice(0, MAX_COMPARED))}`;
}
