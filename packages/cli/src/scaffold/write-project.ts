import { existsSync } from "node:fs";
import { cp, mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { BowlerError } from "@bowler-sdk/core";
import { type SdkPart, vendorSdk } from "./vendor-sdk.js";

const TOOLS = { "@types/node": "^20.19.0", typescript: "~6.0.3", vitest: "~4.1.12" };
const COMPILER_OPTIONS = {
  target: "ES2023",
  lib: ["ES2023"],
  module: "NodeNext",
  types: ["node"],
  strict: true,
  verbatimModuleSyntax: true,
  skipLibCheck: true,
};
const COMPILED = {
  compilerOptions: { ...COMPILER_OPTIONS, rootDir: "src", outDir: "dist" },
  include: ["src"],
};
const ONLY_CHECKED = { compilerOptions: { ...COMPILER_OPTIONS, noEmit: true } };
const BUILD_SCRIPTS = { build: "tsc", pretest: "tsc", test: "vitest run", prepare: "tsc" };
/** A folder that holds only these counts as empty. */
const NO_CONTENT = new Set([".git", ".DS_Store"]);

export interface Project {
  readonly folder: string;
  /** How to choose another folder, if this one is taken. */
  readonly otherFolder?: string;
  readonly name: string;
  /** Folders of `assets/templates` to copy. */
  readonly templates: readonly string[];
  /** A plugin takes only the SDK's types, while the others run its code. */
  readonly sdkPart: SdkPart;
  /** Whether its tests run it through the SDK's host. */
  readonly testsNeedCore?: boolean;
  readonly manifest: object;
  readonly scripts?: Readonly<Record<string, string>>;
  /** Whether `tsc` turns `src/` into `dist/`, as by default, or only checks the types. */
  readonly isCompiled?: boolean;
  /** More files, by path. */
  readonly files: Readonly<Record<string, string>>;
}

/** Writes a whole project or nothing, and never over anything. */
export async function writeProject(project: Project): Promise<void> {
  const target = resolve(project.folder);
  const present = existsSync(target) ? await readdir(target).catch(() => [target]) : [];
  if (present.some((name) => !NO_CONTENT.has(name))) {
    const { otherFolder = "choose another with --dir" } = project;
    const message = `${target} exists and is not an empty folder; ${otherFolder}`;
    throw new BowlerError("FILE_EXISTS", message);
  }
  try {
    const staging = await mkdtemp(join(tmpdir(), "bowler-project-"));
    try {
      await fill(staging, project);
      // Not a rename: the target may be the working directory.
      await mkdir(target, { recursive: true });
      await cp(staging, target, { recursive: true, force: false });
    } finally {
      await rm(staging, { recursive: true, force: true });
    }
  } catch (cause) {
    if (cause instanceof BowlerError) throw cause;
    const message = `${target} cannot be written: ${(cause as Error).message}`;
    throw new BowlerError("FILE_UNWRITABLE", message, { cause });
  }
}

/** Writes a plugin or a provider, and says how to try it. */
export async function writePackage(project: Project): Promise<void> {
  await writeProject(project);
  console.log(`Wrote ${project.name} in ${resolve(project.folder)}`);
  console.log("There, run: npm install && npm test");
}

async function fill(folder: string, project: Project): Promise<void> {
  const { name, sdkPart, scripts = BUILD_SCRIPTS, isCompiled = true } = project;
  const { dependency, specifierOf } = await vendorSdk(folder, sdkPart, project.testsNeedCore);
  const manifest = {
    name,
    version: "0.1.0",
    type: "module",
    ...project.manifest,
    scripts,
    dependencies: sdkPart === "plugins" ? undefined : dependency,
    devDependencies: sdkPart === "plugins" ? { ...dependency, ...TOOLS } : TOOLS,
  };
  const files: Record<string, string> = {
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    "tsconfig.json": `${JSON.stringify(isCompiled ? COMPILED : ONLY_CHECKED, null, 2)}\n`,
    ".gitignore": "node_modules/\ndist/\n",
    ...project.files,
  };
  const templates = dirname(createRequire(import.meta.url).resolve("#assets/templates/README.md"));
  for (const root of project.templates.map((template) => join(templates, template))) {
    for (const path of await readdir(root, { recursive: true })) {
      if (!/\.\w+$/.test(path)) continue;
      const text = await readFile(join(root, path), "utf8");
      files[path] = text.replaceAll(/(?<=from ")bowler-sdk[/\w]*(?=")/g, specifierOf);
    }
  }
  for (const [path, text] of Object.entries(files)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), text);
  }
}
