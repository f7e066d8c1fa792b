// The SDK under test: this repository, or the built checkout that BOWLER_CHECKOUT names.
import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { createProgram, typeErrors } from "../support/compile.js";
import { repoRoot, tempFolder } from "../support/files.js";

const { BOWLER_CHECKOUT } = process.env;

export const sdkRoot = BOWLER_CHECKOUT ? resolve(BOWLER_CHECKOUT) : repoRoot;
export const manifest = JSON.parse(readFileSync(join(sdkRoot, "package.json"), "utf8"));
export const commandFile = join(sdkRoot, manifest.bin.bowler);

/** Each module that users can import, such as `bowler-sdk/adpp`, with its built files. */
export const modules = Object.entries<{ types?: string; default: string }>(manifest.exports)
  .filter(([, { types }]) => types)
  .map(([path, files]) => ({
    name: `bowler-sdk${path.slice(1)}`,
    declarations: join(sdkRoot, files.types!),
    code: join(sdkRoot, files.default),
  }));

// `npm test` builds no declarations, so this repository is compiled from its sources.
const compilerSettings = BOWLER_CHECKOUT
  ? { paths: Object.fromEntries(modules.map(({ name, declarations }) => [name, [declarations]])) }
  : {};

export const compile = (files: string[]) => createProgram(files, compilerSettings);
export const compileErrors = (files: string[]) => typeErrors(files, compilerSettings);

/** A user's project, which has the SDK installed and the programs of `folder` as JavaScript. */
export function createProject(folder?: string) {
  const root = tempFolder({ "package.json": '{"type":"module"}' });
  mkdirSync(join(root, "node_modules"));
  symlinkSync(sdkRoot, join(root, "node_modules/bowler-sdk"), "junction");
  for (const name of folder ? programsIn(folder) : []) {
    const { code } = transformSync(readFileSync(join(folder!, name), "utf8"), { loader: "ts" });
    writeFileSync(join(root, name.replace(/\.ts$/, ".js")), code);
  }
  return root;
}

export const programsIn = (folder: string) =>
  readdirSync(folder).filter((name) => name.endsWith(".ts"));

/** A loaded config takes these from the environment. */
const NO_TOKENS = { BOWLER_API_TOKEN: "", ANOLIS_API_TOKEN: "", INFLUXDB_TOKEN: "" };

/** Runs Node in a project, and gives what it printed. It rejects unless the exit code is 0. */
export async function runIn(project: string, args: string[], env = {}) {
  const own = { BOWLER_HOME: join(project, "home"), BOWLER: commandFile, ...NO_TOKENS };
  const { stdout } = await promisify(execFile)(process.execPath, args, {
    cwd: project,
    env: { ...process.env, ...own, ...env },
    timeout: 50_000,
  });
  return stdout;
}
