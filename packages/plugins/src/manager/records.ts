// The small JSON files that the manager stores, each with a format version.
import { randomUUID } from "node:crypto";
import { readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import validVersion from "semver/functions/valid.js";
import { codeOf, messageOf, PluginError } from "../errors.js";
import { isRecord } from "../loading/shape.js";
import { firstDifference, isDependencies, type Dependencies } from "./dependencies.js";
import { flush } from "./flush.js";
import { isCommit } from "./source.js";

const FORMAT = 1;

/** Exactly one build of a plugin. */
export interface Pinned {
  readonly version: string;
  readonly integrity: string;
  /** A path, a URL or a Git commit. Absent for a registry, which each host chooses for itself. */
  readonly source?: string;
  /** Absent if it has none. */
  readonly dependencies?: Dependencies;
}

export function isPinned(value: unknown): value is Pinned & Record<string, unknown> {
  if (!isRecord(value) || typeof value.version !== "string") return false;
  const hasSource = value.source === undefined || typeof value.source === "string";
  const hasIntegrity = typeof value.integrity === "string" && /^sha\d+-./.test(value.integrity);
  const hasDependencies = isDependencies(value.dependencies ?? {});
  return validVersion(value.version) !== null && hasIntegrity && hasSource && hasDependencies;
}

/** Leaves out whatever else a record holds. */
export function pinnedIn({ version, integrity, source, dependencies }: Pinned): Pinned {
  return { version, integrity, source, dependencies };
}

export function isSameBuild(one: Pinned, other: Pinned): boolean {
  const sameCommit = isCommit(one.source) && one.source === other.source;
  return (
    one.version === other.version &&
    (sameCommit || one.integrity === other.integrity) &&
    firstDifference(one.dependencies, other.dependencies) === undefined
  );
}

/** Undefined for a missing file, and null for one that is not such a record. */
export async function readRecord(
  file: string,
): Promise<Record<string, unknown> | null | undefined> {
  let record: unknown;
  try {
    record = JSON.parse((await readFile(file, "utf8")).replace(/^\uFEFF/, ""));
  } catch (cause) {
    if (cause instanceof SyntaxError) return null;
    if (codeOf(cause) === "ENOENT" || codeOf(cause) === "ENOTDIR") return undefined;
    const message = `${file} cannot be read: ${messageOf(cause)}`;
    throw new PluginError("FILE_UNREADABLE", message, { cause });
  }
  if (!isRecord(record) || typeof record.format !== "number") return null;
  if (record.format === FORMAT) return record;
  const message = `${file} has format ${record.format}, and this SDK reads ${FORMAT}; update the SDK`;
  throw new PluginError("UNSUPPORTED_FORMAT", message);
}

/** Windows refuses while another process is reading `to`, so we wait. */
async function replaceFile(from: string, to: string, pauseMs = 10): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    const isHeld = ["EPERM", "EACCES", "EBUSY"].includes(codeOf(error) ?? "");
    if (process.platform !== "win32" || !isHeld || pauseMs > 1000) throw error;
    await sleep(pauseMs);
    await replaceFile(from, to, pauseMs * 3);
  }
}

/** After a crash, `file` holds the old record or the new. */
export async function writeRecord(file: string, record: object): Promise<void> {
  const temporary = `${file}.${randomUUID().slice(0, 8)}.tmp`;
  const text = `${JSON.stringify({ format: FORMAT, ...record }, null, 2)}\n`;
  try {
    await writeFile(temporary, text, { flush: true });
    await replaceFile(temporary, file);
    await flush(dirname(file));
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => undefined);
    const message = `${file} cannot be written: ${messageOf(cause)}`;
    throw new PluginError("FILE_UNWRITABLE", message, { cause });
  }
}
