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

export type SdkPart = "adpp" | "plugins" | "all";

export interface VendoredSdk {
  /** What to add to a package.json. */
  readonly dependency: Readonly<Record<string, string>>;
  /** What to import in place of `bowler-sdk`, or of one of its subpaths. */
  readonly specifierOf: (specifier: string) => string;
}

/**
 * Packs the running SDK into a project's `vendor/`, so that the project needs it on no registry.
 * Of an SDK that is installed as separate packages, core and what needs it are left to the registry that they came from.
 */
export async function vendorSdk(
  project: string,
  part: SdkPart,
  withCore = false,
): Promise<VendoredSdk> {
  const { name, version } = require("#manifest") as Manifest;
  if (name === "bowler-sdk") {
    const dependency = await pack(project, "#manifest");
    return { dependency, specifierOf: (specifier) => specifier };
  }
  if (part === "all") {
    const names = ["@bowler-sdk/cli", "@bowler-sdk/core", "@bowler-sdk/server"];
    const dependency = Object.fromEntries(names.map((one) => [one, version]));
    return { dependency, specifierOf: scopedSpecifier };
  }
  // The contracts of plugins are written in ADPP's types.
  const dependency = {
    ...(await pack(project, "@bowler-sdk/adpp/package.json")),
    ...(withCore && { "@bowler-sdk/core": version }),
    ...(part === "plugins" && (await pack(project, "@bowler-sdk/plugins/package.json"))),
  };
  return { dependency, specifierOf: scopedSpecifier };
}

function scopedSpecifier(specifier: string): string {
  return /\/(adpp|plugins|server)$/.test(specifier)
    ? `@${specifier}`
    : specifier.replace("bowler-sdk", "@bowler-sdk/core");
}

/** Packs the package that has this manifest, and gives the dependency on its tarball. */
async function pack(project: string, manifest: string): Promise<Record<string, string>> {
  const manifestFile = require.resolve(manifest);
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
  return { [name]: `file:${file}` };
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
