// An obstacle that a program sends. Its sender may be on another computer.
import { realpath } from "node:fs/promises";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import type { Obstacle } from "@bowler-sdk/plugins";
import { BowlerError, messageOf } from "../../../base/errors.js";
import { objectDocument } from "../../../base/files/document.js";
import { resolveUserPath } from "../../../base/files/user-path.js";
import { validateDocument } from "../../../base/files/validate.js";
import { obstacle } from "../../../model/shapes/collision-keys.js";
import { describeObstacle } from "../../../robot/file/collision-settings.js";
import { UniqueNames } from "../../../robot/file/unique-names.js";

const MAX_LENGTH = 4096;

export interface ObstacleSurroundings {
  readonly robotFile: string;
  /** The meshes of the obstacles that the robot file and the connection list. */
  readonly listedMeshes: readonly string[];
  readonly takenNames: readonly string[];
}

/** `json` is spelled as an obstacle in a robot file is. */
export async function readObstacle(json: string, around: ObstacleSurroundings): Promise<Obstacle> {
  const document = objectDocument(parse(json), "obstacle");
  const { value: spec } = validateDocument(document, obstacle, { code: "INVALID_ARGUMENT" });
  const mesh = spec.mesh === undefined ? undefined : await permittedMesh(spec.mesh, around);
  return describeObstacle({ ...spec, mesh }, around.robotFile, new UniqueNames(around.takenNames));
}

function parse(json: string): unknown {
  if (json.length > MAX_LENGTH)
    throw new BowlerError("INVALID_ARGUMENT", `obstacle has more than ${MAX_LENGTH} characters`);
  try {
    return JSON.parse(json);
  } catch (cause) {
    const message = `obstacle is not JSON: ${messageOf(cause)}`;
    throw new BowlerError("INVALID_ARGUMENT", message, { cause });
  }
}

/** The console serves the mesh of every obstacle, so a caller must not be able to name any file. */
async function permittedMesh(name: string, around: ObstacleSurroundings): Promise<string> {
  const folder = dirname(resolve(around.robotFile));
  const file = resolveUserPath(name, folder);
  if (around.listedMeshes.includes(file)) return file;
  if (isInside(file, folder)) {
    // A link may lead out of the folder. A missing file is reported when it is loaded.
    const real = await realpath(file).catch(() => undefined);
    if (real === undefined || isInside(real, await realpath(folder))) return file;
  }
  const rule = "a program may use only the meshes under that folder, and those of listed obstacles";
  throw new BowlerError("INVALID_ARGUMENT", `${name} is outside the robot file's folder; ${rule}`);
}

function isInside(file: string, folder: string): boolean {
  const path = relative(folder, file);
  return !isAbsolute(path) && path.split(sep)[0] !== "..";
}
