import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** Makes a path that a user wrote absolute. Backslashes separate folders on every platform. */
export function resolveUserPath(path: string, baseDir: string = process.cwd()): string {
  const literal = resolve(baseDir, path);
  if (!path.includes("\\") || existsSync(literal)) return literal;
  return resolve(baseDir, path.replaceAll("\\", "/"));
}

/** The first of `folders` against which `path` names something that exists. */
export function folderHolding(path: string, folders: readonly string[]): string | undefined {
  return folders.find((folder) => existsSync(resolveUserPath(path, folder)));
}
