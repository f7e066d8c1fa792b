// Sends validated commands to the target, and records the outcome of each.
import { packRecords, recordBody, type Encoded, type VersionForm } from "../commands/records.js";
import { SUCCESS } from "../commands/replies.js";
import { validateCommand, type Command } from "../commands/validate.js";
import { VloopError } from "../errors.js";
import type { Component } from "../map/model.js";
import type { Channel } from "./channel.js";
import type { ParameterTable } from "./parameter-table.js";
import type { SetOptions } from "./options.js";
import { foresee } from "./outlook.js";
import type { Tracker } from "./tracker.js";

export async function deliver(
  tracker: Tracker,
  values: readonly (readonly [string, unknown])[],
  { signal, split = false, versionForm }: SetOptions & { readonly versionForm: VersionForm },
): Promise<void> {
  const channel = await tracker.current();
  const { table, runs } = tracker;
  const commands = values.map(([name, value]) => validateCommand(table.map, name, value));
  refuseWhatWouldBeDropped(table, commands);
  const records = packRecords(table.map, commands, {
    versionForm,
    split,
    isUnset: ({ fullName }) => table.state(fullName).status === "unset",
  });

  const accepted: string[] = [];
  let refusal: VloopError | undefined;
  let dropped: Component[] = [];
  try {
    for (const record of records) {
      await channel.prepare();
      // The target may have restarted during that wait, and must then not be sent these values.
      if (tracker.needsResync) {
        await tracker.current();
        throw restarted();
      }
      refusal = signal?.aborted
        ? cancelled(accepted)
        : await send(channel, table, record, accepted);
      if (refusal) break;
    }
    if (tracker.phase === "unconfigured") dropped = await tracker.resync(channel);
  } finally {
    tracker.save();
  }
  if (tracker.runs !== runs) throw restarted();
  if (refusal) throw refusal;
  if (dropped.length > 0) throw checkFailed(dropped);
}

function refuseWhatWouldBeDropped(table: ParameterTable, commands: readonly Command[]): void {
  const values = commands.map(({ parameter, value }) => [parameter.fullName, value] as const);
  const refused = foresee(table, Object.fromEntries(values)).filter(({ isRefused }) => isRefused);
  if (refused.length === 0) return;
  const lines = refused.map(
    ({ component, reason }) => `the target would drop the values of ${component}: ${reason}`,
  );
  throw new VloopError("CHECK_FAILED", `${lines.join("\n")}. Nothing was sent`, {
    details: { components: refused.map(({ component }) => component) },
  });
}

/** Adds to `accepted`, and returns the target's warnings as an error, if there were any. */
async function send(
  channel: Channel,
  table: ParameterTable,
  record: readonly Encoded[],
  accepted: string[],
): Promise<VloopError | undefined> {
  let replies: string[];
  try {
    replies = await channel.exchange(recordBody(record), record.length);
  } catch (error) {
    table.markUnknown(record.map(({ parameter }) => parameter.fullName));
    throw error;
  }
  const refused: { parameter: string; reply: string }[] = [];
  record.forEach((command, at) => {
    const parameter = command.parameter.fullName;
    if (replies[at] === SUCCESS) {
      table.accept(command);
      accepted.push(parameter);
    } else {
      refused.push({ parameter, reply: replies[at]?.trim() ?? "" });
    }
  });
  const [first] = refused;
  if (!first) return undefined;
  const lines = refused.map(({ parameter, reply }) => `the target refused ${parameter}: ${reply}`);
  return new VloopError("COMMAND_REFUSED", lines.join("\n"), {
    details: { ...first, refused, accepted },
  });
}

function restarted(): VloopError {
  return new VloopError("TARGET_RESTARTED", "the target restarted while the values were sent");
}

function cancelled(accepted: readonly string[]): VloopError {
  const problem = `cancelled after ${accepted.length} value(s) had been accepted`;
  return new VloopError("CANCELLED", problem, { details: { accepted } });
}

function checkFailed(dropped: readonly Component[]): VloopError {
  const components = dropped.map(({ fullName }) => fullName);
  return new VloopError(
    "CHECK_FAILED",
    `the target accepted the values of ${components.join(", ")}, then dropped them: together ` +
      "they fail the component's own check. The target's console says why",
    { details: { components } },
  );
}
