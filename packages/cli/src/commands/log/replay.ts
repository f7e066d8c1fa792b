import { BowlerError, checkReplay, replayRecording } from "@bowler-sdk/core";
import { serveHttp, stringifyJson } from "@bowler-sdk/server";
import { runInForeground } from "../../foreground.js";
import { printable } from "../../table.js";

export interface ReplayFlags {
  readonly config?: string;
  readonly check?: boolean;
  readonly json?: boolean;
  readonly port?: number;
}

export function replay(file: string, flags: ReplayFlags): Promise<void> {
  return flags.check ? check(file, flags) : serve(file, flags);
}

async function check(file: string, { config, json }: ReplayFlags): Promise<void> {
  if (config === undefined)
    throw new BowlerError("INVALID_ARGUMENT", "--check needs --config, for the tree");
  const outcome = await checkReplay(file, { config });
  const { difference, ticks, calls, warnings } = outcome;
  for (const warning of warnings) console.error(`WARNING: ${printable(warning)}`);
  const matched = `${calls} call(s) in ${ticks} tick(s)`;
  if (json) console.log(stringifyJson(outcome));
  else
    console.log(
      difference
        ? `Differs after ${matched}: ${printable(difference.message)}`
        : `Same: ${matched}`,
    );
  if (difference) process.exitCode = 1;
}

function serve(file: string, { config, port }: ReplayFlags): Promise<void> {
  return runInForeground(async ({ log, signal }) => {
    const { runtime, ended } = await replayRecording(file, { config, log, signal });
    const { url } = await serveHttp(runtime, { port }).catch(async (error: unknown) => {
      await runtime.stop();
      throw error;
    });
    log({ level: "info", message: `Runtime Ready: replaying ${file} at ${url}` });
    void ended.then(() => runtime.log.info("The recording has ended"));
    return runtime;
  });
}
