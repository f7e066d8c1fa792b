import { BowlerError, parseDuration, parseNamed } from "@bowler-sdk/core";
import type { ApiClient, ApiRun } from "@bowler-sdk/server";
import { printable } from "../../table.js";
import { agoOrOffset, localTime, spanFlags } from "../../time-flags.js";
import { connect, print, type Flags } from "../client/actions.js";
import { parseArguments } from "../client/parse-arguments.js";
import { titled } from "../client/render.js";
import { checkOutput, formatOf, writeAll, type OutputFlags } from "../log/export-output.js";

export interface RunFlags extends Flags, OutputFlags {
  readonly label?: string;
  readonly param?: string[];
  readonly type?: string;
  readonly reason?: Parameters<ApiClient["closeRun"]>[1];
}

export async function list(flags: RunFlags): Promise<void> {
  print(await connect(flags).runs(), renderRuns, flags);
}

export async function open(words: readonly string[], flags: RunFlags): Promise<void> {
  if (flags.label !== undefined && words.length > 0)
    throw new BowlerError(
      "INVALID_ARGUMENT",
      "give the label once: with --label, or as the words after open",
    );
  const given = Object.entries(parseArguments(flags.param ?? [], {}, "parameter"));
  const params = Object.fromEntries(
    given.map(([name, value]) => [name, "string" in value && value.string]),
  );
  const run = await connect(flags).openRun({ label: flags.label ?? words.join(" "), params });
  print(run, ({ run_id }) => printable(run_id), flags);
}

export async function note(words: readonly string[], flags: RunFlags): Promise<void> {
  const client = connect(flags);
  const run_id = await openRunOf(client);
  await client.annotateRun(run_id, flags.type ?? "note", { text: words.join(" ") });
  print({ run_id }, () => `Noted in ${printable(run_id)}`, flags);
}

export async function close(id: string | undefined, flags: RunFlags): Promise<void> {
  const client = connect(flags);
  const run = await client.closeRun(id ?? (await openRunOf(client)), flags.reason);
  print(run, (closed) => renderRuns([closed]), flags);
}

export async function exportRun(id: string | undefined, flags: RunFlags): Promise<void> {
  const { wide, every, output } = flags;
  const format = formatOf(flags);
  const span = spanFlags(flags, "last", agoOrOffset);
  parseNamed("--every", every, parseDuration);
  const client = connect(flags);
  const run = (await client.runs()).find(({ run_id }) => run_id === (id ?? run_id));
  if (!run)
    throw new BowlerError(
      "RUN_NOT_FOUND",
      `there is no run ${id === undefined ? "yet" : JSON.stringify(id)}`,
    );
  // The machine may be this very computer.
  await checkOutput(run.recording, output);
  const [from, to] = [span.from, span.to].map((time) =>
    typeof time === "number" ? run.started_at_epoch_ms + time : time,
  );
  const { warning, pieces } = await client.runData(run.run_id, { format, wide, every, from, to });
  if (warning) console.error(`WARNING: ${printable(warning)}`);
  let failure: unknown;
  async function* untilFailure(): AsyncGenerator<Uint8Array> {
    try {
      yield* pieces;
    } catch (cause) {
      // What has come so far is written out first.
      failure = cause;
    }
  }
  await writeAll(untilFailure(), output);
  if (failure === undefined) return;
  const problem = `the download broke off, so ${output ?? "the output"} is incomplete; the machine's log may say why`;
  throw new BowlerError("NO_ANSWER", problem, { cause: failure });
}

async function openRunOf(client: ApiClient): Promise<string> {
  const { open_run } = await client.get<{ open_run: { run_id: string } | null }>(
    "/v0/runtime/status",
  );
  if (open_run) return open_run.run_id;
  throw new BowlerError("RUN_NOT_FOUND", "no run is open; open one with `bowler runs open`");
}

function renderRuns(runs: readonly ApiRun[]): string {
  return titled(
    ["RUN", "STARTED", "ENDED", "STATE", "DATA", "LABEL"],
    runs.map((run) => [
      run.run_id,
      localTime(run.started_at_epoch_ms),
      run.ended_at_epoch_ms === null ? "" : localTime(run.ended_at_epoch_ms),
      run.close_reason ?? "open",
      renderData(run),
      run.label ?? "",
    ]),
  );
}

function renderData({ data }: ApiRun): string {
  if (!data) return "unknown";
  if (data.whole) return "whole";
  const losses = [
    data.dropped > 0 && `${data.dropped} samples lost`,
    data.deleted_bytes > 0 && `${data.deleted_bytes} bytes deleted`,
    data.interruptions > 0 && `${data.interruptions} interruption(s)`,
  ];
  return `INCOMPLETE: ${losses.filter(Boolean).join(", ")}`;
}
