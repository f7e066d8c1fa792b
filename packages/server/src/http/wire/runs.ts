import type { Run, RunData, RunEvent } from "@bowler-sdk/core";

const SCHEMA_VERSION = 1;

export function treeVersion({ name, digest, hasIncludes }: NonNullable<Run["tree"]>): object {
  const digest_scope = hasIncludes ? "include_closure" : "top_level_file";
  return { engine_kind: "behavior_tree", id: name, digest, digest_scope };
}

export function runBody(run: Run): object {
  const { providers, devices, signals } = run.scope;
  return {
    schema_version: SCHEMA_VERSION,
    run_id: run.id,
    state: run.closeReason ? "closed" : "open",
    close_reason: run.closeReason ?? null,
    started_at_epoch_ms: Math.floor(run.startedAt),
    ended_at_epoch_ms: run.endedAt === undefined ? null : Math.floor(run.endedAt),
    automation_version: run.tree ? treeVersion(run.tree) : null,
    runtime_version: run.sdkVersion,
    polling_interval_ms: run.pollIntervalMs,
    params: run.params,
    tag_scope: { provider_ids: providers, device_ids: devices, signal_ids: signals },
    label: run.label || null,
    experiment_label: run.label || null,
    recording: run.recording,
    data: run.data ? dataBody(run.data) : null,
  };
}

function dataBody({ isWhole, dropped, deletedBytes, interruptions }: RunData): object {
  return { whole: isWhole, dropped, deleted_bytes: deletedBytes, interruptions };
}

export function runEventBody({
  runId,
  sequence,
  category,
  type,
  occurredAt,
  recordedAt,
  payload,
}: RunEvent): object {
  return {
    schema_version: SCHEMA_VERSION,
    run_id: runId,
    sequence,
    category,
    type,
    occurred_at_epoch_ms: Math.floor(occurredAt),
    recorded_at_epoch_ms: Math.floor(recordedAt),
    payload,
  };
}
