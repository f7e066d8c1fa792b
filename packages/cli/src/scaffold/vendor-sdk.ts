import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { BowlerError } from "@bowler-sdk/core";
import { create as createTarball } from "tar";

const require = createRequire(import.meta.url);

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly files: readonly string[];
}

export interface VendoredSdk {
  /** What to add to a package.json. */
  readonly dependency: Readonly<Record<string, string>>;
  /** What to import the part from. */
  readonly specifier: string;
}

/** Packs the running SDK into a project's `vendor/`, so that the project needs it on no registry. */
export async function vendorSdk(project: string, part: "adpp" | "plugins"): Promise<VendoredSdk> {
  const isRootPackage = (require("#manifest") as Manifest).name === "bowler-sdk";
  const manifestFile = require.resolve(
    isRootPackage ? "#manifest" : `@bowler-sdk/${part}/package.json`,
  );
  const { name, version, files } = require(manifestFile) as Manifest;
  const cwd = dirname(manifestFile);
  await ensureTypes(cwd, name);

  const file = `vendor/${name.replace("@", "").replace("/", "-")}-${version}.tgz`;
  // The project commits this tarball, so the manual stays out of it.
  const contents = ["package.json", "LICENSE", ...files].filter(
    (item) => !item.startsWith("docs/") && existsSync(join(cwd, item)),
  );
  const filter = (path: string): boolean => !basename(path).startsWith(".");
  await mkdir(join(project, "vendor"), { recursive: true });
  await createTarball(
    { file: join(project, file), cwd, prefix: "package", gzip: true, portable: true, filter },
    contents,
  );
  return {
    dependency: { [name]: `file:${file}` },
    specifier: isRootPackage ? `${name}/${part}` : name,
  };
}

/** A clone of the SDK builds its declarations only when they are asked for. */
async function ensureTypes(cwd: string, name: string): Promise<void> {
  if (existsSync(join(cwd, "dist/index.d.ts"))) return;
  if (!existsSync(join(cwd, "scripts/setup.mjs"))) {
    const message = `${cwd} has no type declarations; run npm run build in the SDK's repository`;
    throw new BowlerError("SDK_NOT_BUILT", message);
  }
  console.error("Building the SDK's type declarations, once");
  await promisify(execFile)(process.execPath, ["scripts/setup.mjs", `--types=${name}`], { cwd });
}
