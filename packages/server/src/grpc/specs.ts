// Git's specifiers, between the wire and the library.
import { BowlerError, type FileSpec, type ProjectSpec } from "@bowler-sdk/core";
import type { Sent, WireFile, WireProject } from "./messages.js";

export function projectFromWire(project: WireProject | null): ProjectSpec {
  return {
    remote: project?.repoRemote ?? "",
    revision: project?.revision,
    patch: project?.patch?.patch,
  };
}

/** A file with no project is a path on the kernel's machine. */
export function fileFromWire(file: WireFile | null): FileSpec | string {
  if (!file?.path) throw new BowlerError("INVALID_ARGUMENT", "file.path is empty");
  const project = projectFromWire(file.project);
  return project.remote || project.patch?.length ? { ...project, path: file.path } : file.path;
}

export function projectToWire({ remote, revision, patch }: ProjectSpec): Sent<WireProject> {
  return { repoRemote: remote, revision, patch: patch && { patch } };
}

/** Parses a field that holds JSON text. */
export function jsonField(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new BowlerError("INVALID_ARGUMENT", `${name} is not JSON: ${(cause as Error).message}`);
  }
}
