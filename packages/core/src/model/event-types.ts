import type { EventBodies } from "./events.js";

/** How a recording, and whoever watches the data log, sees one type of event. */
export type Recorded =
  /** As a sample of `events/TYPE`. */
  | "event"
  /** The same, and a new `runtime/control`, from which a replay does it again. */
  | "event_and_control"
  /** As a sample of the signal or the variable that changed. */
  | "value"
  /** As a new `runtime/devices`. */
  | "inventory"
  | "no";

/**
 * Every type of event. A type that is added to `EventBodies` does not compile until it has a row
 * here, and one in the server's table of how events go over HTTP.
 */
export const EVENT_TYPES: Readonly<Record<keyof EventBodies, Recorded>> = {
  state_update: "value",
  variable_update: "value",
  device_added: "inventory",
  device_removed: "inventory",
  call: "event",
  mode_change: "event_and_control",
  parameter_change: "event_and_control",
  emergency_stop: "event_and_control",
  safe_state: "event",
  lease_change: "event",
  arming_change: "event",
  stop_chain_change: "event",
  stop_chain_mismatch: "event",
  alarm_change: "event",
  device_availability: "event",
  provider_health_change: "event",
  tree_failure: "event",
  tree_log: "event",
  automation_fault: "event",
  reload: "event_and_control",
  recording_change: "event",
  run_event: "event",
  controller_failure: "event",
  // The signal's sample has the new quality.
  quality_change: "no",
  // The `call` event has the error.
  automation_call_failed: "no",
  // Progress says nothing about the machine once the work is over.
  task: "no",
  // It is about one reader's stream. A recording has `runtime/gap` for its own losses.
  gap: "no",
};
