import {
  type Automation,
  BowlerError,
  formatFault,
  type Parameter,
  type Runtime,
  type TreeNodeState,
} from "@bowler-sdk/core";
import * as z from "zod";
import { route } from "../route.js";
import { bareValue } from "../wire/requests.js";
import { treeVersion } from "../wire/runs.js";
import { mapValues } from "../../client/map-values.js";
import { exact } from "../wire/values.js";

function automationOf({ automation }: Runtime): Automation {
  if (automation) return automation;
  throw new BowlerError("AUTOMATION_DISABLED", "automation is not enabled; see automation.enabled");
}

export const automationRoutes = [
  route({
    method: "GET",
    path: "/v0/mode",
    summary: "The present mode",
    response: "Mode",
    requires: automationOf,
    handle: ({ runtime }) => ({ mode: runtime.mode }),
  }),
  route({
    method: "POST",
    path: "/v0/mode",
    asks: "A change of mode",
    summary: "Change the mode. The reply has the `mode`, and comes once the hooks have run",
    body: z.object({
      mode: z.enum(["IDLE", "MANUAL", "AUTO", "FAULT"]),
      reason: z.string().max(1000).optional(),
    }),
    response: "Mode",
    requires: automationOf,
    async handle({ runtime, body: { mode, reason } }) {
      await runtime.setMode(mode, { reason });
      return { mode: runtime.mode };
    },
  }),
  route({
    method: "GET",
    path: "/v0/parameters",
    summary: "The behaviour tree's parameters, with their limits",
    response: "Parameters",
    handle: ({ runtime }) => ({
      parameters: automationOf(runtime).parameters.list().map(parameterBody),
    }),
  }),
  route({
    method: "POST",
    path: "/v0/parameters",
    asks: "A change of a parameter",
    summary: "Set one of the behaviour tree's parameters",
    body: z.object({ name: z.string(), value: bareValue }),
    bigints: "always",
    response: "Parameter",
    requires: automationOf,
    handle({ runtime, body: { name, value } }) {
      const { parameters } = automationOf(runtime);
      if (typeof value === "number" && parameters.get(name)?.type === "int64") {
        const problem = `parameter "${name}": expected an integer, with no point or exponent`;
        throw new BowlerError("INVALID_ARGUMENT", problem);
      }
      return { parameter: { name, value: exact(parameters.set(name, value).value) } };
    },
  }),
  route({
    method: "GET",
    path: "/v0/automation/tree",
    summary: "The behaviour tree's XML, as it was loaded",
    response: "Tree",
    handle: ({ runtime }) => ({ tree: automationOf(runtime).tree.text }),
  }),
  route({
    method: "GET",
    path: "/v0/automation/nodes",
    summary: "The live status of every node, in document order, and the root blackboard",
    response: "TreeNodes",
    handle({ runtime }) {
      const automation = automationOf(runtime);
      return {
        nodes: nodeBodies(automation.nodes(), null),
        blackboard: mapValues(automation.blackboard(), exact),
      };
    },
  }),
  route({
    method: "GET",
    path: "/v0/automation/status",
    summary: "The behaviour tree's progress",
    response: "AutomationStatus",
    handle: ({ runtime }) => statusBody(runtime),
  }),
];

function parameterBody(parameter: Parameter): object {
  const { name, type, value, source, min, max, allowed_values } = parameter;
  const bound = (limit: number | undefined): unknown =>
    Number.isFinite(limit) ? exact(limit) : undefined;
  return {
    name,
    type,
    value: exact(value),
    source,
    min: bound(min),
    max: bound(max),
    allowed_values: allowed_values.length > 0 ? allowed_values : undefined,
    default: exact(parameter.default),
  };
}

function nodeBodies(node: TreeNodeState, parent_id: number | null): object[] {
  const { id, type, name, location, ports, status, lastResult = null, lastTick } = node;
  return [
    {
      id,
      parent_id,
      type,
      name,
      line: location.line,
      ports,
      status,
      last_result: lastResult,
      last_tick: lastTick,
    },
    ...node.children.flatMap((child) => nodeBodies(child, id)),
  ];
}

/** The keys of both of Anolis's generations. */
function statusBody(runtime: Runtime): object {
  const automation = automationOf(runtime);
  const { name, warnings } = automation.tree;
  const status = automation.status();
  const counts = {
    total_ticks: status.ticks,
    ticks_since_progress: status.failureStreak,
    error_count: status.errorCount,
  };
  const isBroken =
    status.reason === "engine_fault" || (status.errorCount > 0 && status.failureStreak > 0);
  return {
    enabled: runtime.mode === "AUTO",
    active: true,
    bt_status: isBroken ? "ERROR" : status.failureStreak > 10 ? "STALLED" : "RUNNING",
    last_tick_ms: status.lastTickAt ?? 0,
    ...counts,
    last_error: status.lastError ?? null,
    last_failure: status.lastFailure ?? null,
    current_tree: name,

    execution_status: status.execution,
    execution_reason: status.reason,
    automation_version: treeVersion(automation.tree),
    last_evaluation_at_epoch_ms: status.lastTickAt ?? null,
    engine_diagnostics: { ...counts, warnings: warnings.map(formatFault) },
    run_id: runtime.runs.current?.id ?? null,
    call_failures: status.callFailures.map((failure) => ({
      device_handle: failure.handle,
      function: failure.function,
      error: failure.error,
      consecutive_failures: failure.consecutiveFailures,
    })),
  };
}
