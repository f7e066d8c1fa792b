import { existsSync } from "node:fs";
import { BowlerError, loadConfig, startRuntime, type Runtime } from "@bowler-sdk/core";
import { serveHttp } from "@bowler-sdk/server";
import { runInForeground, type Terminal } from "../../foreground.js";
import type { PluginFlags } from "../../plugin-flags.js";

const DEFAULT_FILES = ["bowler.yaml", "anolis-runtime.yaml"];

export interface RunFlags extends PluginFlags {
  readonly port?: number;
  readonly dataDir?: string;
  readonly record?: string;
  readonly config?: string;
  readonly checkConfig?: string | true;
}

/** Resolves when the machine has stopped. */
export async function runMachine(file: string | undefined, flags: RunFlags): Promise<void> {
  await runInForeground((terminal) => start(file ?? defaultFile(), flags, terminal));
}

async function start(
  file: string,
  { port, dataDir, record, frozen, offline }: RunFlags,
  terminal: Terminal,
): Promise<Runtime> {
  const { http } = (await loadConfig(file)).config;
  const serves = http.enabled || port !== undefined;
  let url: string | undefined;
  const runtime = await startRuntime({
    config: file,
    dataDir,
    record,
    frozen,
    offline,
    ...terminal,
    async prepare(starting) {
      if (!serves) return;
      ({ url } = await serveHttp(starting, { port }));
      starting.log.info(`HTTP API at ${url}`);
      starting.log.info("Open that address in a browser for the console");
    },
  });
  const counts = `${runtime.providers().length} provider(s), ${runtime.devices().length} device(s)`;
  // Scripts wait for this line, so no log level hides it.
  terminal.log({ level: "info", message: `Runtime Ready: ${counts}, mode ${runtime.mode}` });
  if (runtime.mode === "IDLE") runtime.log.info(`The machine waits in IDLE. ${wayOn(url)}`);
  return runtime;
}

function wayOn(url: string | undefined): string {
  if (url === undefined) return "To change its mode, start it with --port or with http.enabled";
  const commands = "run `bowler mode manual` and then `bowler mode auto`";
  return `To start its behaviour tree, ${commands}, or use the console at ${url}`;
}

function defaultFile(): string {
  const file = DEFAULT_FILES.find((name) => existsSync(name));
  if (file) return file;
  const problem = `neither ${DEFAULT_FILES.join(" nor ")} was found here`;
  throw new BowlerError("FILE_NOT_FOUND", `${problem}; name a runtime file, or see bowler --help`);
}
