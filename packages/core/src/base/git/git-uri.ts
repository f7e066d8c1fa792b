import { isAbsolute, posix } from "node:path";
import { BowlerError } from "../errors.js";

/** One state of a Git repository. */
export interface ProjectSpec {
  /** A URL, `user@host:path` or an absolute path. Empty when `patch` holds the whole project. */
  readonly remote: string;
  /** A commit, tag or branch. By default, the remote's `HEAD`. */
  readonly revision?: string;
  /** Changes against `revision`, as `git diff --binary` writes them. */
  readonly patch?: Uint8Array;
}

/** One file in a Git repository. */
export interface FileSpec extends ProjectSpec {
  /** From the repository's root, with `/` between folders. */
  readonly path: string;
}

const URL_FORM = /^(?:(?:https?|ssh|git):\/\/(?:[^/@-][^/@]*@)?[\w[]|file:\/\/)/;
const MAX_REMOTE_LENGTH = 4096;
const SCP_FORM = /^(?:\w[\w.-]*@)?\w[\w.-]*:(?![:-]|\/\/)./;

/** Reads `git+URL#REVISION:PATH`. Undefined for text that does not begin with `git+`. */
export function parseGitUri(text: string): FileSpec | undefined {
  if (!text.startsWith("git+")) return undefined;
  const [, remote = "", revision = "", path = ""] =
    /^git\+([^#]*)(?:#([^:]*)(?::(.*))?)?$/s.exec(text) ?? [];
  checkRemote(remote);
  return { remote, revision, path };
}

/** Refuses what git could take for an option or a command, and secrets, which would be stored. */
export function checkRemote(remote: string): void {
  if (remote.length > MAX_REMOTE_LENGTH) {
    throw new BowlerError("INVALID_GIT_URI", `a remote may have ${MAX_REMOTE_LENGTH} characters`);
  }
  if (/^(?:https?:\/\/[^/]*|\w+:\/\/[^/]*:[^/]*)@/i.test(remote)) {
    const advice = "leave them out, and use a git credential helper or answer the prompt";
    throw new BowlerError("INVALID_GIT_URI", `a remote holds credentials; ${advice}`);
  }
  const isKnown = URL_FORM.test(remote) || SCP_FORM.test(remote) || isAbsolute(remote);
  const isMalformed = /^https?:\/\//.test(remote) && !URL.canParse(remote);
  if (isKnown && !isMalformed && !/\p{Cc}/u.test(remote)) return;
  const expected = "an https, http, ssh, git or file URL, user@host:path or an absolute path";
  throw new BowlerError("INVALID_GIT_URI", `${JSON.stringify(remote)} is not ${expected}`);
}

export function checkRevision(revision: string): void {
  if (!/^[-+]|[\s:\\*?[\p{Cc}]|\.\./u.test(revision)) return;
  const problem = `${JSON.stringify(revision)} is not the name of a commit, tag or branch`;
  throw new BowlerError("INVALID_GIT_URI", problem);
}

/** A path within a project in its plain form. Throws for one that leads out, or into `.git` by any name. */
export function projectPath(path: string): string {
  const plain = posix.normalize(path.replaceAll("\\", "/"));
  if (/^(?:\/|[a-z]:|\.\.(?:\/|$))|(?:^|\/)(?:\.git|git~1)[. ]*(?:[/:]|$)|\0/i.test(plain))
    throw escapes(path);
  return plain.replace(/\/$/, "");
}

export function escapes(path: string): BowlerError {
  return new BowlerError("PATH_ESCAPES", `${JSON.stringify(path)} leads out of its project`);
}

/** What the spellings of one remote have in common. */
export function remoteKey(remote: string): string {
  return remote.replace(/^git\+|^file:\/\/|#.*$/g, "").replace(/^file:\/\/|(?:\.git)?\/*$/g, "");
}
