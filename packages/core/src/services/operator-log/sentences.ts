// What the operator's log says of each type of event.
import type { Value } from "@bowler-sdk/adpp";
import { stringifyExact } from "../../base/json/exact-json.js";
import type { EventBodies, RuntimeEvent } from "../../model/events.js";
import type { RunEvent } from "../../model/runs.js";
import type { SafeStateReport } from "../../model/safety.js";
import { because } from "../alarms/because.js";
import { RECORDER } from "../recording/source-names.js";

const MAX_SHOWN_TEXT = 200;
const MAX_NAMED_DEVICES = 5;

export interface Sentence {
  readonly text: string;
  readonly isTrouble?: boolean;
  /** Such things can come by the thousand, so they are kept apart and push out no others. */
  readonly isRoutine?: boolean;
}

type Writers = {
  readonly [Type in keyof EventBodies]: ((event: EventBodies[Type]) => Sentence | undefined) | null;
};

/** It does not compile while a type is missing. Those that are null are not for this log. */
const WRITERS: Writers = {
  call: ofCall,
  device_availability: ({ handle, available }) =>
    routine(`${handle} is ${available ? "available" : "unavailable"}`, !available),
  device_added: ({ handle }) => routine(`${handle} was added`),
  device_removed: ({ handle }) => routine(`${handle} was removed`),
  arming_change: ({ handle, armed, reason }) =>
    routine(because(`${handle} is ${armed ? "armed" : "disarmed"}`, reason), !armed),
  provider_health_change({ providerId, available, responsive, lifecycle, error }) {
    const text = `${providerId} is ${lifecycle.toLowerCase().replace("_", " ")}`;
    if (available && responsive) return { text };
    return trouble(because(text, error?.message ?? "it does not answer"));
  },
  mode_change: ({ previous, mode, reason }) => ({
    text: because(`Mode ${previous} → ${mode}`, reason),
    isTrouble: mode === "FAULT",
  }),
  parameter_change: ({ name, previous, value }) => ({
    text: `${name}: ${exactly(previous)} → ${exactly(value)}`,
  }),
  tree_failure: ({ error }) => routine(because("The tree failed", error), true),
  tree_log: ({ level, message }) =>
    level === "debug" ? undefined : routine(`The tree says: ${message}`, level !== "info"),
  automation_fault: ({ error }) => trouble(because("The tree ended in an error", error)),
  controller_failure: ({ controller, error }) =>
    trouble(`The controller ${controller} failed: ${error}`),
  emergency_stop: ({ latched, reason }) =>
    latched
      ? trouble(because("Emergency stop", reason))
      : { text: "The emergency stop was cleared" },
  safe_state: ({ reason, report }) => ofSafeState(reason, report),
  lease_change: ({ change, lease: { holder, handle } }) => ({
    text: {
      acquired: `${holder} took a lease on ${handle}`,
      released: `The lease of ${holder} on ${handle} was released`,
      expired: `The lease of ${holder} on ${handle} expired`,
    }[change],
    isTrouble: change === "expired",
  }),
  stop_chain_change: ({ state, reason }) => ({
    text: because(`The hardware stop is ${state.replace("_", " ")}`, reason),
    isTrouble: state !== "clear",
  }),
  stop_chain_mismatch: ({ raised, mismatch: { handle, reason } }) =>
    raised
      ? trouble(because(`${handle} does not follow the hardware stop`, reason))
      : { text: `${handle} follows the hardware stop again` },
  alarm_change: ofAlarm,
  task: ofTask,
  reload: ({ changes }) => ({ text: because("The runtime file was reloaded", changes.join("; ")) }),
  recording_change: ({ file, failing, reason }) =>
    failing
      ? trouble(because(`${file} is not being written`, reason))
      : { text: `${file} is being written again` },
  run_event: ({ entry }) => ofRunEvent(entry),
  state_update: null,
  quality_change: null,
  variable_update: null,
  // Its call's own event has the error.
  automation_call_failed: null,
  gap: null,
};

export function sentenceOf(event: RuntimeEvent): Sentence | undefined {
  return write(event.type, event);
}

function write<Type extends keyof EventBodies>(
  type: Type,
  body: EventBodies[Type],
): Sentence | undefined {
  return WRITERS[type]?.(body);
}

function ofCall(call: EventBodies["call"]): Sentence | undefined {
  const { handle, args, source, error } = call;
  if (!error && (source !== "operator" || call.caller === RECORDER)) return undefined;
  const list = Object.entries(args).map(([name, value]) => `${name}: ${argumentText(value)}`);
  const text = `${handle} ${call.function}(${list.join(", ")})`;
  if (!error) return routine(text);
  return routine(list.length > 0 ? `${text}: ${error.message}` : error.message, true);
}

function ofSafeState(reason: string, { actions }: SafeStateReport): Sentence {
  const doubts = actions.flatMap(({ handle, failure, unverified }) => {
    const doubt = failure?.message ?? unverified;
    return doubt === undefined ? [] : `${handle} (${doubt})`;
  });
  if (doubts.length === 0) return { text: `Made safe, as ${reason}` };
  const more = doubts.length - MAX_NAMED_DEVICES;
  const list = doubts.slice(0, MAX_NAMED_DEVICES).join("; ") + (more > 0 ? `; ${more} more` : "");
  return trouble(`NOT known to be safe when ${reason}: ${list}`);
}

function ofAlarm({
  change,
  alarm: { id, message },
}: EventBodies["alarm_change"]): Sentence | undefined {
  if (change === "acknowledged") return { text: `The alarm ${id} was acknowledged` };
  // The stop and the change of mode have entries of their own.
  if (id === "machine.stop" || id === "machine.fault") return undefined;
  if (change === "cleared") return { text: `The alarm ${id} has cleared` };
  return trouble(because(`Alarm ${id}`, message));
}

function ofTask({ description, done, outcome, error }: EventBodies["task"]): Sentence | undefined {
  if (!done) return undefined;
  if (outcome === "failed") return routine(because(`${description}: failed`, error), true);
  return routine(because(`${description}: ${outcome ?? "ended"}`, error));
}

/** Most lines of a run's journal repeat an event that is told of by itself. */
function ofRunEvent({ runId, category, type, payload }: RunEvent): Sentence | undefined {
  if (category === "run_opened") return { text: `The run ${runId} was opened` };
  if (category === "run_closed") return { text: `The run ${runId} was closed` };
  if (category !== "annotation" || /^(tree_log$|reload$|recording_|alarm_)/.test(type))
    return undefined;
  const parts = Object.entries(payload).map(([key, value]) =>
    key === "text" && typeof value === "string" ? value : `${key} ${stringifyExact(value)}`,
  );
  return routine(because(`Noted in the run as ${type}`, parts.join(", ")));
}

function argumentText({ value }: Value): string {
  return value instanceof Uint8Array ? `${value.length} bytes` : exactly(value);
}

/** A number keeps all its digits, since the log is asked what was sent. */
function exactly(value: unknown): string {
  if (typeof value !== "string") return String(value);
  const rest = value.length > MAX_SHOWN_TEXT ? `… (${value.length} characters)` : "";
  return JSON.stringify(value.slice(0, MAX_SHOWN_TEXT)) + rest;
}

function routine(text: string, isTrouble = false): Sentence {
  return { text, isTrouble, isRoutine: true };
}

function trouble(text: string): Sentence {
  return { text, isTrouble: true };
}
