import { messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import type { AlarmConfig } from "../../model/config/alarms-section.js";
import type { CallRouter } from "../../runtime/control/call-router.js";
import { checkConfiguredCall } from "../../runtime/control/checked-call.js";
import type { Registry } from "../../runtime/registry/registry.js";
import type { AlarmList } from "./alarm-list.js";

export interface AlarmCallOptions {
  readonly log: Log;
  readonly alarms: AlarmList;
  readonly registry: Registry;
  readonly router: Pick<CallRouter, "send">;
}

/**
 * Makes the `calls` of an alarm whose devices have been made safe. They go as hooks do: no mode, lease
 * or hold refuses them, but the emergency stop does, since such a call may move something.
 */
export async function makeAlarmCalls(
  { id, calls = [] }: AlarmConfig,
  { log, alarms, registry, router }: AlarmCallOptions,
  signal: AbortSignal,
): Promise<void> {
  const origin = { source: "hook", caller: `the alarm ${id}`, signal } as const;
  for (const call of calls) {
    try {
      await router.send(checkConfiguredCall(registry, call), origin);
    } catch (error) {
      if (signal.aborted) return;
      const problem = `a call of the alarm ${id} failed: ${messageOf(error)}`;
      log.error(problem);
      alarms.reportEvent(`alarm.${id}.calls`, problem);
    }
  }
}
