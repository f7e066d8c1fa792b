import { realpath } from "node:fs/promises";
import { relative, sep } from "node:path";
import { BowlerError, parseGitUri, projectOf, valueAsJson } from "@bowler-sdk/core";
import type { DevLibrary, FileSpec } from "@bowler-sdk/core";
import { refuseMisspeltOption } from "../../misspelt-options.js";
import type { WireRunRequest, Sent } from "../messages.js";
import { projectToWire } from "../specs.js";
import { StorageCopy } from "./storage-copy.js";
import type { KernelScriptOptions } from "./types.js";

const OPTIONS = Object.keys({
  args: 0,
  env: 0,
  devs: 0,
  robot: 0,
  memoryMb: 0,
  stallMs: 0,
  debug: 0,
  signal: 0,
  onOutput: 0,
  syncTo: 0,
} satisfies Record<keyof KernelScriptOptions, 0>);

export interface PreparedRun {
  readonly request: Sent<WireRunRequest>;
  /** Where the files of each of the request's `devRemotes` are. */
  readonly folders: ReadonlyMap<string, Exclude<DevLibrary["source"], { remote: string }>>;
  readonly storage: StorageCopy | undefined;
}

/** A local script's project travels as a dev'd library whose remote is the project's path. */
export async function prepareRun(
  file: string | FileSpec,
  options: KernelScriptOptions,
): Promise<PreparedRun> {
  refuseMisspeltOption("runScript", options, OPTIONS);
  const { args = [], env, devs = [], robot, memoryMb, stallMs, debug } = options;
  // Before the first wait, after which the caller may have changed them.
  const inputs = { argsJson: args.map(valueAsJson), environment: { ...env } };
  const given = typeof file === "string" ? (parseGitUri(file) ?? file) : file;
  const spec = typeof given === "string" ? await localSpec(given) : given;
  const project = typeof given === "string" && spec.remote;
  const folders = new Map(
    devs.flatMap(({ remote, source }) =>
      typeof source === "object" ? [] : [[remote, source] as const],
    ),
  );
  if (project) folders.set(project, project);
  const syncTo = options.syncTo ?? project;
  const storage = syncTo ? new StorageCopy(syncTo) : undefined;
  const request = {
    file: { project: projectToWire(spec), path: spec.path },
    devs: devs.flatMap(({ remote, source }) =>
      typeof source === "object" ? projectToWire({ ...source, remote }) : [],
    ),
    devRemotes: [...folders.keys()],
    ...inputs,
    storage: storage && { sha256: await storage.hashes() },
    ...{ robot, memoryMb, stallMs, debug },
  };
  return { request, folders, storage };
}

async function localSpec(given: string): Promise<FileSpec> {
  const file = await realpath(given).catch((cause: unknown) => {
    throw new BowlerError("FILE_NOT_FOUND", `${given} does not exist`, {
      cause,
      location: { file: given },
    });
  });
  const remote = projectOf(file);
  return { remote, path: relative(remote, file).replaceAll(sep, "/") };
}
