import type { AboutDevice, RuntimeEvent } from "@bowler-sdk/core";
import { jsonPieces } from "../json-pieces.js";
import { runEventBody } from "./runs.js";
import { leaseBody, mismatchBody, reportBody } from "./safety.js";
import { mapValues, parameterText, typed } from "./values.js";
import { variableBody } from "./variables.js";

type Named = readonly [name: string, data: object];

/** The text of an event on the stream. Where Anolis's generations name one differently, it is two. */
export function* eventPieces(event: RuntimeEvent): Generator<string> {
  for (const [name, data] of namesOf(event)) {
    yield `event: ${name}\nid: ${event.id}\ndata: `;
    yield* jsonPieces({ ...data, timestamp_ms: Math.floor(event.timestamp) });
    yield "\n\n";
  }
}

function namesOf(event: RuntimeEvent): Named[] {
  switch (event.type) {
    case "tree_failure":
      return [["bt_error", { node: "", error: "BT returned FAILURE" }]];
    case "automation_fault":
      return [
        ["bt_error", { node: event.node, error: event.error }],
        ["automation_fault", { locus: event.node, error: event.error }],
      ];
    default: {
      const data = dataOf(event);
      return data ? [[event.type, data]] : [];
    }
  }
}

function ids({ providerId, deviceId }: AboutDevice): object {
  return { provider_id: providerId, device_id: deviceId };
}

/** Undefined for an event that is not offered over HTTP. */
function dataOf(event: RuntimeEvent): object | undefined {
  switch (event.type) {
    case "state_update": {
      const { signalId, reading } = event;
      const metadata = Object.keys(reading.metadata).length > 0 ? reading.metadata : undefined;
      return {
        ...ids(event),
        signal_id: signalId,
        value: typed(reading),
        quality: reading.quality,
        metadata,
      };
    }
    case "quality_change":
      return {
        ...ids(event),
        signal_id: event.signalId,
        old_quality: event.previous,
        new_quality: event.quality,
      };
    case "device_availability":
      return { ...ids(event), available: event.available };
    case "device_added":
    case "device_removed":
      return ids(event);
    case "arming_change":
      return { ...ids(event), armed: event.armed, reason: event.reason };
    case "provider_health_change":
      return {
        provider_id: event.providerId,
        state: event.available ? "AVAILABLE" : "UNAVAILABLE",
        lifecycle_state: event.lifecycle,
        responsive: event.responsive,
        error: event.error,
      };
    case "call": {
      const { source, caller, durationMs, error } = event;
      const args = mapValues(event.args, typed);
      return {
        ...ids(event),
        function: event.function,
        args,
        source,
        caller,
        duration_ms: durationMs,
        error,
      };
    }
    case "mode_change":
      return { previous_mode: event.previous, new_mode: event.mode, reason: event.reason };
    case "parameter_change":
      return {
        parameter_name: event.name,
        old_value: parameterText(event.previous),
        new_value: parameterText(event.value),
      };
    case "automation_call_failed":
      return {
        device_handle: event.handle,
        function: event.function,
        error: event.error,
        consecutive_failures: event.consecutiveFailures,
      };
    case "controller_failure":
      return { provider_id: event.providerId, controller: event.controller, error: event.error };
    case "emergency_stop":
      return { latched: event.latched, reason: event.reason };
    case "safe_state":
      return { reason: event.reason, ...reportBody(event.report) };
    case "lease_change":
      return { change: event.change, lease: leaseBody(event.lease) };
    case "stop_chain_change":
      return { previous_state: event.previous, state: event.state, reason: event.reason };
    case "stop_chain_mismatch":
      return { ...mismatchBody(event.mismatch), raised: event.raised };
    case "task": {
      const { description, percent, done } = event;
      return { task_id: event.taskId, provider_id: event.providerId, description, percent, done };
    }
    case "run_event":
      return runEventBody(event.entry);
    case "variable_update": {
      const { script, name, value } = event;
      return {
        script,
        ...(value === undefined ? { name, value: null } : variableBody(name, value)),
      };
    }
    case "gap":
      return { missed: event.missed };
    default:
      return undefined;
  }
}
