// Which files make up the recording that a name stands for.
import { stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { FORMAT_VERSION, isStump, readPartHead, type StoredHead } from "./mcap/part-head.js";
import { olderFiles } from "./series.js";

export interface StoredPart {
  readonly path: string;
  readonly head: StoredHead;
  readonly bytes: number;
}

export interface StoredParts {
  /** The name that was asked for, as an absolute path. */
  readonly file: string;
  /** That of the newest part. */
  readonly head: StoredHead;
  /** Oldest first. */
  readonly parts: readonly StoredPart[];
  /** Set if the named file itself is of no use. */
  readonly fault: string | undefined;
}

export async function findParts(given: string): Promise<StoredParts> {
  const file = resolve(given);
  const named = await partAt(file).catch((cause: unknown) => {
    if (codeOf(cause) !== "ENOENT") throw unreadable(file, "FILE_UNREADABLE", cause);
    return unreadable(file, "FILE_NOT_FOUND", cause);
  });
  const isMissing = named instanceof BowlerError;
  const older = await olderParts(file);
  // A kill during a rotation leaves the name empty, or not there at all.
  const mayFallBack = isMissing || (!named && (await isStump(file)));
  const newest = mayFallBack ? (older.findLast(isUnderOwnName) ?? older.at(-1)) : named;
  if (!newest) throw isMissing ? named : notARecording(file);
  const { head } = newest;
  checkFormat(newest);

  const byNumber = new Map<number, StoredPart>();
  for (const part of older) {
    if (part.head.recording !== head.recording || !(part.head.part < head.part)) continue;
    // Somebody's copy of a part must not be read as well as the part.
    if (!byNumber.has(part.head.part) || isUnderOwnName(part)) byNumber.set(part.head.part, part);
  }
  const parts = [...[...byNumber.values()].sort((a, b) => a.head.part - b.head.part), newest];
  const fault = `${file} ${isMissing ? "is missing" : "was cut off at its start"}, so the recording ends with ${newest.path}`;
  return { file, head, parts, fault: mayFallBack ? fault : undefined };
}

/** The newest part of a recording under way may have been set aside since it was found. */
export async function presentPathOf({ path, head }: StoredPart): Promise<string> {
  const now = await readPartHead(path).catch(() => undefined);
  const isSame = now?.recording === head.recording && now.part === head.part;
  return isSame || !head.olderName ? path : join(dirname(path), basename(head.olderName));
}

async function olderParts(file: string): Promise<StoredPart[]> {
  const parts: StoredPart[] = [];
  try {
    for (const { path } of olderFiles(file)) {
      const part = await partAt(path).catch(() => undefined);
      if (part) parts.push(part);
    }
  } catch {
    // Its folder cannot be listed, or is not there.
  }
  return parts;
}

async function partAt(path: string): Promise<StoredPart | undefined> {
  const head = await readPartHead(path);
  return head && { path, head, bytes: (await stat(path)).size };
}

export function isUnderOwnName({ path, head }: Pick<StoredPart, "path" | "head">): boolean {
  return head.olderName === basename(path);
}

function checkFormat({ path: file, head }: StoredPart): void {
  if (head.formatVersion === FORMAT_VERSION) return;
  const problem = `${file} has format ${head.formatVersion}, from bowler-sdk ${head.sdkVersion}; this version reads format ${FORMAT_VERSION}`;
  throw new BowlerError("UNSUPPORTED_FORMAT", problem, { location: { file } });
}

function notARecording(file: string): BowlerError {
  const problem = `${file} is no recording of bowler-sdk's`;
  return new BowlerError("NOT_A_RECORDING", problem, { location: { file } });
}

function unreadable(
  file: string,
  code: "FILE_NOT_FOUND" | "FILE_UNREADABLE",
  cause: unknown,
): BowlerError {
  const problem = `${file} cannot be read: ${messageOf(cause)}`;
  return new BowlerError(code, problem, { cause, location: { file } });
}
