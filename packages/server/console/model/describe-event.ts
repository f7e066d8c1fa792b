import { stringifyJson } from "../../src/client/json.js";
import { formatValue } from "./format.js";
import type { ApiEvent, ApiValue } from "./wire.js";

export interface Description {
  readonly text: string;
  readonly isTrouble?: boolean;
  /** Of several in a row with one topic, such as the calls of a slider, the last is kept. */
  readonly topic?: string;
}

/** An event as a sentence, or undefined for one that would only drown the others. */
export function describeEvent({ event, data }: ApiEvent): Description | undefined {
  const of = (key: string): string => {
    const value = data[key] ?? "";
    return typeof value === "string" ? value : stringifyJson(value);
  };
  const device = `${of("provider_id")}/${of("device_id")}`;
  const why = of("reason") && `: ${of("reason")}`;
  const error = data.error as { message: string } | undefined;
  const either = (isGood: unknown, good: string, bad: string): Description =>
    isGood ? { text: good } : { text: bad, isTrouble: true };

  switch (event) {
    case "call": {
      if (error) return { text: error.message, isTrouble: true };
      if (data.source !== "operator") return undefined;
      const args = Object.entries(data.args as Record<string, ApiValue>);
      const list = args.map(([name, value]) => `${name}: ${formatValue(value)}`).join(", ");
      const topic = `${device} ${of("function")}`;
      return { text: `${topic}(${list})`, topic };
    }
    case "device_availability":
      return either(data.available, `${device} is available`, `${device} is unavailable`);
    case "device_added":
      return { text: `${device} was added` };
    case "device_removed":
      return { text: `${device} was removed` };
    case "arming_change":
      return either(data.armed, `${device} is armed${why}`, `${device} is disarmed${why}`);
    case "provider_health_change": {
      const state = `${of("provider_id")} is ${of("lifecycle_state").toLowerCase().replace("_", " ")}`;
      const isWell = data.state === "AVAILABLE" && data.responsive;
      return either(isWell, state, `${state}: ${error?.message ?? "it does not answer"}`);
    }
    case "mode_change":
      return {
        text: `Mode ${of("previous_mode")} → ${of("new_mode")}${why}`,
        isTrouble: data.new_mode === "FAULT",
      };
    case "parameter_change":
      return { text: `${of("parameter_name")}: ${of("old_value")} → ${of("new_value")}` };
    case "bt_error":
      return { text: `${of("node") || "The tree"}: ${of("error")}`, isTrouble: true };
    case "automation_call_failed":
      return { text: `${of("device_handle")} ${of("function")}: ${of("error")}`, isTrouble: true };
    case "controller_failure":
      return { text: `The controller ${of("controller")} failed: ${of("error")}`, isTrouble: true };
    case "emergency_stop":
      return either(!data.latched, "The emergency stop was cleared", `Emergency stop${why}`);
    case "safe_state":
      return either(data.safe_state_achieved, `Made safe${why}`, `Not all was made safe${why}`);
    case "lease_change": {
      const { holder, device_handle } = data.lease as { holder: string; device_handle: string };
      const text = `The lease of ${holder} on ${device_handle}: ${of("change")}`;
      return { text, isTrouble: data.change === "expired" };
    }
    case "stop_chain_change":
      return { text: `The stop chain is ${of("state")}${why}`, isTrouble: data.state !== "clear" };
    case "task": {
      const progress = data.done
        ? "done"
        : data.percent === null
          ? "under way"
          : `${Math.round(Number(data.percent))} %`;
      return { text: `${of("description")}: ${progress}`, topic: of("task_id") };
    }
    case "gap":
      return { text: "Some events were missed" };
    // Its `bt_error` says the same.
    case "automation_fault":
      return undefined;
    default:
      return { text: stringifyJson({ ...data, timestamp_ms: undefined }) };
  }
}
