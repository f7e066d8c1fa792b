import { existsSync, statSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { maxSatisfying, valid } from "semver";
import { create } from "tar";
import { BowlerError, messageOf } from "../../base/errors.js";
import { checkRange, copyPackage, readManifest, readPackage, unpack } from "./kernel-package.js";
import { CLI_PACKAGE, PACKAGE_NAME, SCOPE } from "./names.js";
import { npm } from "./npm-command.js";
import { runningSdk, wrapScopedPackages } from "./scoped-sdk.js";

/** What {@link packKernel} takes. */
export interface PackOptions {
  /** The tarball to write. */
  readonly output: string;
  /**
   * The SDK: the folder of a built `bowler-sdk` or an installed `@bowler-sdk/cli`, a tarball of
   * `bowler-sdk` from `npm pack`, or a version in the registry. By default, the one that is running.
   */
  readonly source?: string | { readonly version: string };
  /** The computer that it is for, as Node names them, such as `linux` and `arm64`. By default, this one. */
  readonly os?: string;
  readonly cpu?: string;
  readonly signal?: AbortSignal;
  /** Called as each step begins. */
  readonly onProgress?: (description: string) => void;
}

const SYSTEMS = ["linux", "darwin", "win32"];
const PROCESSORS = ["x64", "arm64", "arm"];
/** Keys of package.json that mean something only in the SDK's own repository. */
const DEVELOPMENT_KEYS = ["devDependencies", "workspaces", "scripts"];
/** They override the user's settings, so that `node_modules` is complete and holds no link. */
const INSTALL_FLAGS = [
  "--no-bin-links",
  "--no-package-lock",
  "--no-audit",
  "--no-fund",
  "--install-strategy=hoisted",
  "--include=optional",
];

export async function newest(
  range: string,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  checkRange(range);
  const listed = JSON.parse(
    (await npm(["view", PACKAGE_NAME, "versions", "--json"], signal)) || "[]",
  ) as string | string[];
  return maxSatisfying([listed].flat(), range) ?? undefined;
}

export async function pack(options: PackOptions): Promise<string> {
  const { output, os = process.platform, cpu = process.arch, signal, onProgress } = options;
  checkChoice("os", os, [...SYSTEMS, process.platform]);
  checkChoice("cpu", cpu, [...PROCESSORS, process.arch]);
  const scratch = await mkdtemp(join(tmpdir(), "bowler-pack-"));
  const folder = join(scratch, "package");
  try {
    const manifest = await readManifest(folder, await copySdk(options, scratch, folder));
    const kept = Object.fromEntries(
      Object.entries(manifest).filter(([key]) => !DEVELOPMENT_KEYS.includes(key)),
    );
    const save = (more: object = {}): Promise<void> =>
      writeFile(join(folder, "package.json"), JSON.stringify({ ...kept, ...more }, null, 2));
    const others = Object.entries(manifest.dependencies ?? {}).filter(
      ([name]) => !name.startsWith(SCOPE),
    );
    await save({ dependencies: Object.fromEntries(others), bundleDependencies: undefined });

    onProgress?.(`Fetching the dependencies of ${manifest.version} for ${os} ${cpu}`);
    await installDependencies(folder, { os, cpu, signal });
    // With this list, `npm install` of the tarball needs no registry either.
    const names = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
    const bundleDependencies = names.filter((name) =>
      existsSync(join(folder, "node_modules", name)),
    );
    await save({ bundleDependencies, packedFor: { os, cpu } });

    onProgress?.("Compressing");
    await writeTarball(scratch, output);
    return manifest.version;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Fills `node_modules` anew. Our own packages in it stay, since no registry need have them. */
async function installDependencies(
  folder: string,
  { os, cpu, signal }: { os: string; cpu: string; signal: AbortSignal | undefined },
): Promise<void> {
  const modules = join(folder, "node_modules");
  const [ours, setAside] = [join(modules, SCOPE), join(dirname(folder), SCOPE)];
  if (existsSync(ours)) await rename(ours, setAside);
  await rm(modules, { recursive: true, force: true });
  const target = [`--os=${os}`, `--cpu=${cpu}`, ...(os === "linux" ? ["--libc=glibc"] : [])];
  await npm(["install", `--prefix=${folder}`, ...target, ...INSTALL_FLAGS], signal);
  if (existsSync(setAside)) await rename(setAside, ours);
}

/** Puts the SDK's own files in `folder`, and says where they came from. */
async function copySdk(options: PackOptions, scratch: string, folder: string): Promise<string> {
  const { source = await runningSdk(), signal, onProgress } = options;
  if (typeof source !== "string") {
    if (!valid(source.version))
      throw new BowlerError(
        "INVALID_ARGUMENT",
        `${JSON.stringify(source.version)} is not a version`,
      );
    const spec = `${PACKAGE_NAME}@${source.version}`;
    onProgress?.(`Fetching ${spec}`);
    await npm(["pack", spec, `--pack-destination=${scratch}`], signal);
    const [tarball = ""] = await readdir(scratch);
    await unpack(join(scratch, tarball), folder);
    return spec;
  }
  if (!statSync(source, { throwIfNoEntry: false })?.isDirectory()) {
    await unpack(source, folder);
    return source;
  }
  const { name, dependencies = {} } = await readPackage(source, source);
  if (name === CLI_PACKAGE) {
    await wrapScopedPackages(resolve(source), folder);
  } else if (name === PACKAGE_NAME && CLI_PACKAGE in dependencies) {
    // An earlier pack made this one, of the scoped packages.
    await wrapScopedPackages(resolve(source, "node_modules", CLI_PACKAGE), folder);
  } else {
    await readManifest(source, source);
    await copyPackage(source, folder);
  }
  return source;
}

async function writeTarball(cwd: string, output: string): Promise<void> {
  const file = `${resolve(output)}.part`;
  try {
    await mkdir(dirname(file), { recursive: true });
    await create({ file, cwd, gzip: true, portable: true, follow: true }, ["package"]);
    await rename(file, output);
  } catch (cause) {
    await rm(file, { force: true }).catch(() => undefined);
    throw new BowlerError("FILE_UNWRITABLE", `${output} cannot be written: ${messageOf(cause)}`, {
      cause,
    });
  }
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  const expected = [...new Set(choices)].join(", ");
  throw new BowlerError(
    "INVALID_ARGUMENT",
    `${name} is ${JSON.stringify(value)}; expected one of ${expected}`,
  );
}
