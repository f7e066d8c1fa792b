// A kernel is always the package `bowler-sdk`. Where only the `@bowler-sdk/*` packages are
// installed, this makes one that holds copies of them and passes their exports on.
import { mkdir, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { BowlerError } from "../../base/errors.js";
import { packageFolder } from "../../base/package-files.js";
import { copyPackage, readPackage, type KernelManifest } from "./kernel-package.js";
import { CLI_PACKAGE, KERNEL_PROGRAM, PACKAGE_NAME, SCOPE } from "./names.js";

/** The manifests of installed packages, by their folders. */
type Installed = Map<string, KernelManifest>;

/** The folder of the running `bowler-sdk`, or else of the `@bowler-sdk/cli` beside this package. */
export async function runningSdk(): Promise<string> {
  const folder = packageFolder();
  const { name, version } = await readPackage(folder, folder);
  if (name === PACKAGE_NAME) return folder;
  const cli = findPackage(CLI_PACKAGE, folder);
  if (cli) return cli;
  throw new BowlerError(
    "NOT_SUPPORTED",
    `${name} alone is no kernel: install ${CLI_PACKAGE}@${version} beside it, or give a source to pack`,
  );
}

/** Writes `bowler-sdk` in `folder`, around the command in `cli` and the siblings that it needs. */
export async function wrapScopedPackages(cli: string, folder: string): Promise<void> {
  const { version, license, engines } = await readPackage(cli, cli);
  const installed: Installed = new Map();
  await collect(cli, installed);
  const manifests = [...installed.values()];
  for (const [source, { name }] of installed)
    await copyPackage(source, join(folder, "node_modules", name));

  const files: Record<string, string> = {
    [KERNEL_PROGRAM]: `#!/usr/bin/env node\nimport "../../node_modules/${CLI_PACKAGE}/${KERNEL_PROGRAM}";\n`,
  };
  const exports: Record<string, string> = { "./package.json": "./package.json" };
  for (const [module, specifier] of manifests.flatMap(modulesOf)) {
    const text = `export * from "${specifier}";\n`;
    files[`dist/${module}.js`] = files[`dist/${module}.d.ts`] = text;
    exports[module === "index" ? "." : `./${module}`] = `./dist/${module}.js`;
  }
  const union = (key: "dependencies" | "optionalDependencies"): Record<string, string> =>
    Object.fromEntries(manifests.flatMap((manifest) => Object.entries(manifest[key] ?? {})));
  files["package.json"] = JSON.stringify({
    name: PACKAGE_NAME,
    version,
    license,
    type: "module",
    engines,
    bin: { bowler: KERNEL_PROGRAM },
    exports,
    dependencies: { ...union("dependencies"), [CLI_PACKAGE]: version },
    optionalDependencies: union("optionalDependencies"),
  });
  for (const [path, text] of Object.entries(files)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), text);
  }
}

async function collect(folder: string, installed: Installed): Promise<void> {
  if (installed.has(folder)) return;
  const manifest = await readPackage(folder, folder);
  installed.set(folder, manifest);
  for (const name of Object.keys(manifest.dependencies ?? {})) {
    if (!name.startsWith(SCOPE)) continue;
    const sibling = findPackage(name, folder);
    if (!sibling)
      throw new BowlerError("KERNEL_INVALID", `${folder} lacks ${name}; run npm install there`);
    await collect(sibling, installed);
  }
}

function findPackage(name: string, from: string): string | undefined {
  try {
    return dirname(createRequire(join(from, "package.json")).resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

/** The modules of `bowler-sdk` that a package supplies, each with the name that imports it. */
function modulesOf({ name, exports, bowler }: KernelManifest): [string, string][] {
  const isPlugin = bowler !== undefined;
  if (isPlugin) return [];
  const main = name === `${SCOPE}core` ? "index" : basename(name);
  return Object.keys(exports ?? {})
    .filter((subpath) => subpath !== "./package.json")
    .map((subpath) => [subpath === "." ? main : basename(subpath), name + subpath.slice(1)]);
}
