import type { EventFilter, RuntimeEvent } from "../../model/events.js";

export function passes(
  { types, provider, device, signalId }: EventFilter,
  event: RuntimeEvent,
): boolean {
  const subject = event as { providerId?: string; deviceId?: string; signalId?: string };
  return (
    (types?.includes(event.type) ?? true) &&
    agrees(provider, subject.providerId) &&
    agrees(device, subject.deviceId) &&
    agrees(signalId, subject.signalId)
  );
}

function agrees(wanted: string | undefined, found: string | undefined): boolean {
  return !wanted || found === undefined || found === wanted;
}
