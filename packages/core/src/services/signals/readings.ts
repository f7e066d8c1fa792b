import type { Quality, Reading } from "../../model/state.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import type { Registry } from "../../runtime/registry/registry.js";
import type { StateCache } from "../../runtime/state/state-cache.js";
import type { ProviderHost } from "../../runtime/supervision/provider-host.js";
import type { WatchedSignals } from "../../runtime/supervision/watched-signals.js";
import type { SignalRef } from "./signal-names.js";

export interface ReadingSources {
  readonly cache: StateCache;
  readonly events: EventBus;
  readonly registry: Registry;
  readonly host: Pick<ProviderHost, "find">;
  readonly watched: WatchedSignals;
}

/** A number that is not finite is no measurement, whatever its provider says. */
export function qualityOf(reading: Reading | undefined): Quality {
  if (!reading) return "UNAVAILABLE";
  const isBroken = reading.type === "double" && !Number.isFinite(reading.value);
  return isBroken && reading.quality !== "UNAVAILABLE" ? "FAULT" : reading.quality;
}

/**
 * Sees to it that `signals` are polled, and calls `listener` with the handle of their device each
 * time that one is read, changes its quality or goes away. Returns the function that ends this.
 */
export function follow(
  { cache, events, registry, host, watched }: ReadingSources,
  signals: readonly SignalRef[],
  listener: (handle: string) => void,
): () => void {
  for (const { name, handle, id } of signals) {
    const device = registry.find(handle);
    if (watched.add(name) && device && !cache.signal(handle, id))
      host.find(device.providerId)?.session?.poller.planAnew(device);
  }
  const handles = new Set(signals.map(({ handle }) => handle));
  const stopReads = cache.onRead((handle) => {
    if (handles.has(handle)) listener(handle);
  });
  const stopEvents = events.listen((event) => {
    // Any other change comes with a read.
    const isLoss =
      event.type === "device_removed" ||
      (event.type === "quality_change" && event.quality !== "OK");
    if (isLoss && handles.has(event.handle)) listener(event.handle);
  });
  return () => {
    stopReads();
    stopEvents();
  };
}
