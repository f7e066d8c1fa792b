// What a run's journal takes down of the machine by itself.
import type { RuntimeEvent } from "../../model/events.js";
import type { RunEvent } from "../../model/runs.js";
import type { Note } from "./run-input.js";

export type Entry = Note & Pick<RunEvent, "category">;

export function entryFor(event: RuntimeEvent, recording: string): Entry | undefined {
  const { type } = event;
  switch (type) {
    case "mode_change":
      return own(type, { previous_mode: event.previous, new_mode: event.mode });
    case "automation_fault":
      return own(type, { locus: event.node, error: event.error });
    case "parameter_change":
      return own(type, {
        parameter_name: event.name,
        old_value: event.previous,
        new_value: event.value,
      });
    case "tree_log":
      if (event.level === "debug") return undefined;
      return remark(type, { node: event.node, level: event.level, message: event.message });
    case "reload":
      return remark(type, { changes: event.changes, tree_digest: event.treeDigest ?? null });
    case "recording_change":
      if (event.file !== recording) return undefined;
      return remark(event.failing ? "recording_failing" : "recording_recovered", {
        reason: event.reason,
      });
    case "alarm_change":
      return remark(`alarm_${event.change}`, { id: event.alarm.id, message: event.alarm.message });
    default:
      return undefined;
  }
}

/** An entry of a kind that has a category of its own. */
export function own(category: RunEvent["category"], payload: Note["payload"]): Entry {
  return { category, type: category, payload };
}

export function remark(type: string, payload: Note["payload"]): Entry {
  return { category: "annotation", type, payload };
}
