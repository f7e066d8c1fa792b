import { Worker } from "node:worker_threads";
import { BowlerError, messageOf } from "../../../base/errors.js";
import { entryFile } from "../../../base/package-files.js";
import type { ScriptBrief } from "../messages.js";
import { ExecutionTree } from "./execution-tree.js";
import { HostLink } from "./host-link.js";

/** The whole life of a script's process. The runtime kills it once it has the outcome. */
export async function serveScript(runtimePid: number, memoryMb: number): Promise<void> {
  new Worker(entryFile("script-watchdog"), {
    workerData: { runtimePid, memoryMb },
    execArgv: [],
  }).unref();
  const link = new HostLink();
  process.on("uncaughtException", (error) => link.fail(error));
  process.on("unhandledRejection", (error) => link.fail(error));
  // Nobody types here, and a script that waited for it would wait for ever.
  process.stdin.destroy();
  Error.stackTraceLimit = 30;

  const brief = await link.brief;
  try {
    if (brief.debug) await openDebugger(link, brief.debug);
    const value = await new ExecutionTree(link, brief).run(brief.module, brief.args, brief.env);
    for (const stream of [process.stdout, process.stderr]) {
      await new Promise((resolve) => stream.write("", resolve));
    }
    if (link.signal.aborted) process.exit();
    sendValue(link, value);
  } catch (error) {
    link.fail(error);
  }
}

function sendValue(link: HostLink, value: unknown): void {
  try {
    link.send({ type: "returned", value });
  } catch (cause) {
    throw new BowlerError("SCRIPT_INVALID", `its value is not plain data: ${messageOf(cause)}`);
  }
}

async function openDebugger(
  link: HostLink,
  { port = 0, wait }: NonNullable<ScriptBrief["debug"]>,
): Promise<void> {
  const inspector = await import("node:inspector");
  inspector.open(port, "127.0.0.1");
  const url = inspector.url();
  if (!url) throw new BowlerError("PORT_IN_USE", `the debugger cannot listen on port ${port}`);
  await new Promise<void>((resolve) =>
    link.send({ type: "debugger", port: Number(new URL(url).port) }, resolve),
  );
  if (wait) inspector.waitForDebugger();
}
