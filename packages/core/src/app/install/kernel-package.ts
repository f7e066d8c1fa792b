// An SDK tarball, and whether this host can run it as its kernel.
import { existsSync } from "node:fs";
import { cp, mkdir, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { satisfies, valid, validRange } from "semver";
import { extract, list } from "tar";
import * as z from "zod";
import { BowlerError, messageOf } from "../../base/errors.js";
import { KERNEL_PROGRAM, PACKAGE_NAME } from "./names.js";

const ranges = z.record(z.string(), z.string());
const manifestSchema = z.looseObject({
  name: z.string(),
  version: z.string().refine((text) => valid(text) === text),
  files: z.array(z.string()).optional(),
  engines: z.looseObject({ node: z.string().optional() }).optional(),
  dependencies: ranges.optional(),
  optionalDependencies: ranges.optional(),
  /** Written by `packKernel`, since some dependencies are native. */
  packedFor: z.object({ os: z.string(), cpu: z.string() }).optional(),
});

export type KernelManifest = z.output<typeof manifestSchema>;

/** Unpacks a tarball. It is refused if it holds a link, or a path that leads out of `folder`. */
export async function unpack(tarball: string, folder: string): Promise<void> {
  if (!existsSync(tarball)) throw new BowlerError("FILE_NOT_FOUND", `${tarball} does not exist`);
  let problem: string | undefined;
  const onwarn = (_code: string, message: string): void => void (problem ??= message);
  const note = (error: unknown): void => onwarn("", messageOf(error));
  // It is read through first, since a failed extraction goes on writing after it has rejected.
  await list({
    file: tarball,
    onwarn,
    onReadEntry({ path, type }) {
      if (type !== "File" && type !== "Directory")
        problem ??= `${path} is neither a file nor a folder`;
    },
  }).catch(note);
  if (problem === undefined) {
    await mkdir(folder, { recursive: true });
    await extract({ file: tarball, cwd: folder, strip: 1, preserveOwner: false, onwarn }).catch(
      note,
    );
  }
  if (problem) throw new BowlerError("KERNEL_INVALID", `${tarball} cannot be unpacked: ${problem}`);
}

/** The package.json in `folder`. `source` is where the folder came from, for the error. */
export async function readPackage(folder: string, source: string): Promise<KernelManifest> {
  const manifest = await readFile(join(folder, "package.json"), "utf8")
    .then((text) => manifestSchema.parse(JSON.parse(text)))
    .catch(() => undefined);
  if (manifest) return manifest;
  const message = `${source} has no package.json with a name and a version`;
  throw new BowlerError("KERNEL_INVALID", message);
}

/** Throws unless `folder`, which came from `source`, holds a built SDK. */
export async function readManifest(folder: string, source: string): Promise<KernelManifest> {
  const manifest = await readPackage(folder, source);
  const refuse = (problem: string): BowlerError =>
    new BowlerError("KERNEL_INVALID", `${source} ${problem}`);
  if (manifest.name !== PACKAGE_NAME) {
    const remedy = "bowler pack, given no SDK, makes a kernel of the installed one";
    throw refuse(`holds ${manifest.name}, not ${PACKAGE_NAME}; ${remedy}`);
  }
  if (!existsSync(join(folder, KERNEL_PROGRAM)))
    throw refuse(`is not built: it has no ${KERNEL_PROGRAM}`);
  return manifest;
}

/** Copies the files that a package publishes. `npm pack` would also run its build, and fail. */
export async function copyPackage(source: string, folder: string): Promise<void> {
  const { files = ["dist"] } = await readPackage(source, source);
  const filter = (path: string): boolean => !basename(path).startsWith(".");
  for (const item of ["package.json", "LICENSE", "README.md", ...files]) {
    if (existsSync(join(source, item)))
      await cp(join(source, item), join(folder, item), { recursive: true, filter });
  }
}

export function checkRange(range: string): void {
  if (validRange(range) !== null) return;
  throw new BowlerError(
    "INVALID_ARGUMENT",
    `${JSON.stringify(range)} is not a range, such as ^1.2.0`,
  );
}

/** Throws unless the SDK in `folder` is in `range`, and can run here with nothing fetched. */
export function checkCompatible(manifest: KernelManifest, folder: string, range: string): void {
  const { version, engines: { node = "*" } = {}, packedFor, dependencies = {} } = manifest;
  const refuse = (problem: string): BowlerError =>
    new BowlerError("KERNEL_INCOMPATIBLE", `${PACKAGE_NAME} ${version} ${problem}`);
  if (!satisfies(version, range))
    throw refuse(`is outside the range ${range}; name another range to take it`);
  if (!satisfies(process.versions.node, node))
    throw refuse(`needs Node ${node}, and this is ${process.versions.node}`);
  const remedy = `bowler pack --os ${process.platform} --cpu ${process.arch}`;
  if (packedFor && (packedFor.os !== process.platform || packedFor.cpu !== process.arch)) {
    throw refuse(`was packed for ${packedFor.os} ${packedFor.cpu}; use ${remedy}`);
  }
  const lacking = Object.keys(dependencies).find(
    (name) => !existsSync(join(folder, "node_modules", name)),
  );
  if (lacking) throw refuse(`comes without its dependency ${lacking}; use ${remedy}`);
}
