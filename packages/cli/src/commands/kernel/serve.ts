import { BowlerError, loadConfig, startRuntime, version, type Runtime } from "@bowler-sdk/core";
import { checkKernelAccess, serveHttp, serveKernel } from "@bowler-sdk/server";
import type { KernelOptions, KernelServer } from "@bowler-sdk/server";
import { runInForeground, type Terminal } from "../../foreground.js";
import { accessOf, serveArguments, type ServeFlags } from "./flags.js";
import { launch, type HostedKernel } from "./launcher.js";
import { serviceOf } from "./service.js";

/** Resolves when the last kernel has ended. */
export async function serve(config: string | undefined, flags: ServeFlags): Promise<void> {
  await launch(
    serveArguments(config, flags),
    (hosted) => runHere(config, flags, hosted),
    flags.startTimeout,
  );
}

async function runHere(
  config: string | undefined,
  flags: ServeFlags,
  hosted: HostedKernel,
): Promise<boolean> {
  const access = await accessOf(flags);
  await checkKernelAccess(access);
  // A unit holds no secret, so a token from the environment would be gone at the next boot.
  const canBeService = access.token === undefined || flags.tokenFile !== undefined;
  const options = {
    ...access,
    port: hosted.port ?? flags.port,
    keepaliveMs: flags.keepalive,
    updatable: true,
    service: canBeService ? serviceOf(hosted.launcher, config, flags) : undefined,
  };
  let kernel: KernelServer | undefined;
  await runInForeground(async (terminal) => {
    const started = await start(config, flags, options, terminal);
    kernel = started.kernel;
    // Tell the launcher before logging "Kernel Ready", or a stop right after it would undo an update.
    hosted.onReady(kernel.port);
    // Scripts wait for this line, so no log level hides it.
    terminal.log({ level: "info", message: `Kernel Ready: ${version} at ${kernel.address}` });
    return started.runtime;
  });
  const ending = await kernel?.ended;
  if (ending !== "silence") return ending === "update";
  throw new BowlerError("KEEPALIVE_LOST", "the client fell silent, so the machine was stopped");
}

async function start(
  file: string | undefined,
  { httpPort, dataDir }: ServeFlags,
  options: KernelOptions,
  terminal: Terminal,
): Promise<{ runtime: Runtime; kernel: KernelServer }> {
  const config = file ?? { runtime: { name: "kernel" }, http: { enabled: false } };
  const http = file === undefined ? undefined : (await loadConfig(file)).config.http;
  const servesHttp = httpPort !== undefined || http?.enabled === true;
  let kernel!: KernelServer;
  const runtime = await startRuntime({
    config,
    dataDir,
    ...terminal,
    async prepare(starting) {
      kernel = await serveKernel(starting, options);
      if (servesHttp)
        starting.log.info(`HTTP API at ${(await serveHttp(starting, { port: httpPort })).url}`);
    },
  });
  return { runtime, kernel };
}
