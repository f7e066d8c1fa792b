import { inspect } from "node:util";
import { isBowlerError, valueAsJson } from "@bowler-sdk/core";
import type { DevLibrary, Runtime, ScriptOptions } from "@bowler-sdk/core";
import type { WireRunRequest, WireRunResponse, Sent } from "../messages.js";
import type { Outbox } from "../outbox.js";
import { fileFromWire, jsonField, projectFromWire } from "../specs.js";
import { refusalOf } from "../status.js";
import type { TaskReporter } from "./task-reporter.js";

const KEPT_OUTPUT = 65_536;
/** Keeps a last message under the 4 MB that clients take by default. */
const MAX_ERROR_TEXT = 65_536;

interface RemoteRunOptions extends Pick<ScriptOptions, "signal" | "interaction" | "syncTo"> {
  readonly runtime: Runtime;
  readonly outbox: Outbox<WireRunResponse>;
  readonly tasks: TaskReporter;
  /** Gives the folder of one of the request's `dev_remotes`. */
  readonly fetchFiles: (remote: string, signal: AbortSignal) => Promise<string>;
}

/** Runs a script for a client, and resolves to the run's last message, which is not sent yet. */
export async function runRemotely(
  request: WireRunRequest,
  { runtime, outbox, tasks, fetchFiles, ...options }: RemoteRunOptions,
): Promise<Sent<WireRunResponse>> {
  const { requestId } = request;
  const output = new RunOutput(outbox, requestId);
  try {
    const devs: DevLibrary[] = [
      ...request.devs.map(projectFromWire).map((source) => ({ remote: source.remote, source })),
      ...request.devRemotes.map((remote) => ({
        remote,
        source: (signal: AbortSignal) => fetchFiles(remote, signal),
      })),
    ];
    const value = await runtime.runScript(fileFromWire(request.file), {
      ...options,
      devs: devs.filter(({ remote }) => remote !== ""),
      args: request.argsJson.map((text, index) => jsonField(`args_json[${index}]`, text)),
      env: request.environment,
      robot: request.robot || undefined,
      memoryMb: request.memoryMb || undefined,
      stallMs: request.stallMs || undefined,
      debug: request.debug ?? undefined,
      onOutput: (text, stream) => output.print(text, stream),
      onTask: (task) => tasks.show(`run:${requestId}:${task.id}`, task, requestId),
    });
    const json = valueAsJson(value);
    const text = typeof value === "string" ? value : value === undefined ? "" : json;
    return { scriptOutput: { requestId, output: text, json, ...output.kept } };
  } catch (error) {
    if (!isBowlerError(error)) runtime.log.error(`a client's script failed: ${inspect(error)}`);
    const { code, message } = refusalOf(error);
    const { details } = Object(error) as { details?: { stack?: string } };
    const [description, stacktrace] = [message, details?.stack].map((text) =>
      text?.slice(0, MAX_ERROR_TEXT),
    );
    return { error: { requestId, code, description, stacktrace } };
  } finally {
    output.reportLoss();
  }
}

/** What a script prints. A slow client never holds the script up: it loses text, and is told. */
class RunOutput {
  readonly kept = { stdout: "", stderr: "" };
  readonly #outbox: Outbox<WireRunResponse>;
  readonly #requestId: number;
  #lost = 0;

  constructor(outbox: Outbox<WireRunResponse>, requestId: number) {
    this.#outbox = outbox;
    this.#requestId = requestId;
  }

  print(text: string, stream: "stdout" | "stderr"): void {
    // Half a surrogate pair is not UTF-8, and a strict client would refuse the whole message.
    this.kept[stream] = (this.kept[stream] + text)
      .slice(-KEPT_OUTPUT)
      .replace(/^[\udc00-\udfff]/, "");
    if (this.#outbox.isFull) return void (this.#lost += text.length);
    this.reportLoss();
    this.#outbox.send({ intermediateOutput: { requestId: this.#requestId, [stream]: text } });
  }

  reportLoss(): void {
    if (this.#lost === 0) return;
    const stderr = `\n[${this.#lost} characters were dropped: the client reads too slowly]\n`;
    this.#outbox.send({ intermediateOutput: { requestId: this.#requestId, stderr } });
    this.#lost = 0;
  }
}
