import { mkdtemp, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import {
  BowlerError,
  compatibleRange,
  KernelStore,
  newestKernel,
  packKernel,
  version,
} from "@bowler-sdk/core";
import {
  connectKernel,
  updateKernel,
  type KernelClient,
  type KernelClientOptions,
} from "@bowler-sdk/server";
import { ProgressBars } from "../../progress-bars.js";
import { clientOptionsOf, type AddressFlags } from "./flags.js";
import { KernelProcess, START_TIMEOUT_MS } from "./launcher.js";

export interface PackFlags {
  readonly output: string;
  readonly os?: string;
  readonly cpu?: string;
}

export interface UpdateFlags extends AddressFlags {
  readonly range?: string;
}

/** A kernel to update. */
interface Target {
  readonly version: string;
  readonly os?: string;
  readonly cpu?: string;
  /** Resolves to what to tell the user. */
  apply(tarball: string, range: string): Promise<string>;
}

const onProgress = (step: string): void => console.error(step);

export async function pack(sdk: string | undefined, flags: PackFlags): Promise<void> {
  // Not every package manager lets core find the command that depends on it.
  const source = sdk ?? dirname(createRequire(import.meta.url).resolve("#manifest"));
  console.log(`Packed ${await packKernel({ ...flags, source, onProgress })} into ${flags.output}`);
}

export async function update(tarball: string | undefined, flags: UpdateFlags): Promise<void> {
  const options =
    flags.kernel === undefined ? undefined : await clientOptionsOf(flags.kernel, flags);
  // The session stays open throughout, or a kernel with --keepalive would exit during the download.
  const kernel = options && (await connectKernel(options));
  const scratch = await mkdtemp(join(tmpdir(), "bowler-update-"));
  try {
    const target =
      options && kernel ? await remoteKernel(kernel, options) : await thisHost(scratch);
    const range = flags.range ?? compatibleRange(target.version);
    const file = tarball ?? (await download(target, flags.range, join(scratch, "bowler-sdk.tgz")));
    console.log(
      file === undefined
        ? `${target.version} is up to date within ${range}`
        : await target.apply(file, range),
    );
  } finally {
    kernel?.close();
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Resolves to undefined if the target is up to date. Only an explicit range allows a downgrade. */
async function download(
  { version, os, cpu }: Target,
  range: string | undefined,
  output: string,
): Promise<string | undefined> {
  const newest = await newestKernel(range ?? `${compatibleRange(version)} >${version}`);
  if (newest === undefined && range !== undefined) {
    throw new BowlerError("VERSION_NOT_FOUND", `the registry has no version in the range ${range}`);
  }
  if (newest === undefined || newest === version) return undefined;
  await packKernel({ source: { version: newest }, output, os, cpu, onProgress });
  return output;
}

async function remoteKernel(kernel: KernelClient, options: KernelClientOptions): Promise<Target> {
  const status = await kernel.call("Launcher.GetStatus");
  const bars = new ProgressBars();
  const show = (percent: number): void =>
    bars.show({
      id: 1,
      description: "Transferring",
      percent,
      state: percent < 100 ? "running" : "completed",
    });
  return {
    ...status,
    async apply(tarball, range) {
      const running = await updateKernel(tarball, { ...options, range, onProgress: show });
      return `The kernel runs ${running}, in place of ${status.version}`;
    },
  };
}

/** The new kernel is tried on an empty machine now, and on the real one when that next starts. */
async function thisHost(scratch: string): Promise<Target> {
  const store = new KernelStore();
  return {
    version: (await store.current())?.version ?? version,
    async apply(tarball, range) {
      const staged = await store.stage(tarball, range);
      onProgress(`Trying ${staged.version}`);
      const trial = new KernelProcess(staged, ["--port=0"], { BOWLER_HOME: scratch });
      const started = await trial.started(START_TIMEOUT_MS);
      await trial.stop();
      if (typeof started === "number")
        return `${staged.version} runs from the next start of bowler serve`;
      await store.reject(staged, started);
      throw new BowlerError("UPDATE_ROLLED_BACK", `${staged.version} ${started}, and was removed`);
    },
  };
}
