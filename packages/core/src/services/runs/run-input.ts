// Checks and copies what a caller gives a run, which is written only in a later turn.
import { BowlerError } from "../../base/errors.js";
import { isMapping } from "../../base/files/document.js";
import { toPlainData, type DataRules } from "../../base/json/plain-data.js";
import { labelOf } from "../../base/label.js";
import type { CloseReason, RunDetails, Runs } from "../../model/runs.js";

export type Note = Parameters<Runs["annotate"]>[1];

const CLOSE_REASONS = ["operator_stop", "completed", "failed", "superseded"];
const RULES: DataRules = { takesNull: true, refusal };

export function checkedDetails({
  label = "",
  params = {},
  scope,
}: RunDetails): Required<RunDetails> {
  return {
    label: labelOf(label),
    params: copyOfMap(params, "params"),
    scope: { providers: [], devices: [], signals: [], ...copyOfMap(scope ?? {}, "scope") },
  };
}

export function checkedNote({ type, payload = {}, occurredAt }: Note): Note {
  if (occurredAt !== undefined && !Number.isFinite(occurredAt)) {
    throw refusal("occurredAt", "must be a number of milliseconds since the Unix epoch");
  }
  return { type: labelOf(type), payload: copyOfMap(payload, "payload"), occurredAt };
}

export function checkCloseReason(reason: CloseReason): void {
  if (CLOSE_REASONS.includes(reason)) return;
  const expected = `must be one of ${CLOSE_REASONS.join(", ")}`;
  throw refusal("close reason", `${expected}, but is ${JSON.stringify(labelOf(reason))}`);
}

function copyOfMap(value: unknown, where: string): Record<string, unknown> {
  const copy = toPlainData(value, where, RULES);
  if (isMapping(copy)) return copy;
  throw refusal(where, "must be an object");
}

function refusal(where: string, problem: string): BowlerError {
  return new BowlerError("INVALID_ARGUMENT", `a run's ${where} ${problem}`);
}
