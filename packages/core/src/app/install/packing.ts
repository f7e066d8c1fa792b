import { existsSync, statSync } from "node:fs";
import { cp, mkdir, mkdtemp, readdir, rename, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { maxSatisfying, valid } from "semver";
import { create } from "tar";
import { BowlerError, messageOf } from "../../base/errors.js";
import { checkRange, readManifest, unpack } from "./kernel-package.js";
import { PACKAGE_NAME } from "./names.js";
import { npm } from "./npm-command.js";

/** What {@link packKernel} takes. */
export interface PackOptions {
  /** The tarball to write. */
  readonly output: string;
  /** The SDK: a built folder, a tarball from `npm pack`, or a version in the registry. By default, this one. */
  readonly source?: string | { readonly version: string };
  /** The computer that it is for, as Node names them, such as `linux` and `arm64`. By default, this one. */
  readonly os?: string;
  readonly cpu?: string;
  readonly signal?: AbortSignal;
  /** Hears each step. */
  readonly onProgress?: (description: string) => void;
}

const SYSTEMS = ["linux", "darwin", "win32"];
const PROCESSORS = ["x64", "arm64", "arm"];
/** They mean something only in the SDK's own repository. */
const DEVELOPMENT_KEYS = ["devDependencies", "workspaces", "scripts"];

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
    const manifest = await readManifest(folder, await gather(options, scratch, folder));
    const kept = Object.fromEntries(
      Object.entries(manifest).filter(([key]) => !DEVELOPMENT_KEYS.includes(key)),
    );
    const save = (more: object = {}): Promise<void> =>
      writeFile(join(folder, "package.json"), JSON.stringify({ ...kept, ...more }, null, 2));
    await save({ bundleDependencies: undefined });

    onProgress?.(`Fetching the dependencies of ${manifest.version} for ${os} ${cpu}`);
    const target = [`--os=${os}`, `--cpu=${cpu}`, ...(os === "linux" ? ["--libc=glibc"] : [])];
    const plainly = [
      "--no-bin-links",
      "--no-package-lock",
      "--no-audit",
      "--no-fund",
      "--install-strategy=hoisted",
      "--include=optional",
    ];
    await rm(join(folder, "node_modules"), { recursive: true, force: true });
    await npm(["install", `--prefix=${folder}`, ...target, ...plainly], signal);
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

/** Puts the SDK's own files in `folder`, and says where they came from. */
async function gather(
  { source = ownFolder(), signal, onProgress }: PackOptions,
  scratch: string,
  folder: string,
): Promise<string> {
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
  // `npm pack` would run the package's build, which an installed copy does not have.
  const { files = ["dist"] } = await readManifest(source, source);
  const filter = (path: string): boolean => !basename(path).startsWith(".");
  for (const item of ["package.json", "LICENSE", "README.md", ...files]) {
    if (existsSync(join(source, item)))
      await cp(join(source, item), join(folder, item), { recursive: true, filter });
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

function ownFolder(): string {
  return dirname(createRequire(import.meta.url).resolve("#manifest"));
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  const expected = [...new Set(choices)].join(", ");
  throw new BowlerError(
    "INVALID_ARGUMENT",
    `${name} is ${JSON.stringify(value)}; expected one of ${expected}`,
  );
}
