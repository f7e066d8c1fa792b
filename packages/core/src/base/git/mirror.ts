import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { BowlerError, codeOf, messageOf } from "../errors.js";
import type { Credentials } from "../interaction.js";
import { git, type GitOptions } from "./git.js";

export interface Access {
  readonly signal?: AbortSignal;
  readonly login?: Credentials;
}

const HEAD = "refs/bowler/head";
const BRANCHES_AND_TAGS = ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"];
const WANTS_LOGIN = /could not read (Username|Password)|Authentication failed|error: 40[13]/;
const CONTENDED = /cannot lock ref|unable to update local ref|\.lock': File exists/;
const PULL_TRIES = 4;
/** Files come out exactly as they were committed, and no filter program runs. */
const ATTRIBUTES = "* -text -filter -ident -working-tree-encoding\n";

/** The bare copy of one remote. */
export class Mirror {
  readonly gitDir: string;
  readonly #remote: string;
  readonly #access: Access;

  constructor(gitDir: string, remote: string, access: Access) {
    this.gitDir = gitDir;
    this.#remote = remote;
    this.#access = access;
  }

  run(args: readonly string[], options?: GitOptions): Promise<Buffer> {
    return git(args, { gitDir: this.gitDir, signal: this.#access.signal, ...options });
  }

  /** Makes an empty repository if there is none, whole or not at all. */
  async create(): Promise<void> {
    if (existsSync(this.gitDir)) return;
    const draft = `${this.gitDir}.${randomUUID()}`;
    try {
      await mkdir(join(draft, "info"), { recursive: true, mode: 0o700 });
      await git(["init", "--quiet", "--bare", "--template=", "--", draft]);
      await writeFile(join(draft, "info", "attributes"), ATTRIBUTES);
      await rename(draft, this.gitDir);
    } catch (error) {
      await rm(draft, { recursive: true, force: true });
      if (!existsSync(this.gitDir)) throw error;
    }
  }

  /** A git that was killed leaves lock files, which would block every later pull. */
  async isDamaged(failure: unknown): Promise<boolean> {
    if (/\.lock': File exists/.test(messageOf(failure))) return true;
    return this.run(["fsck", "--no-dangling", "--no-progress"]).then(
      () => false,
      (error: unknown) => codeOf(error) === "GIT_FAILED",
    );
  }

  /** The commit that `revision` names in this copy. */
  async commitOf(revision: string): Promise<string | undefined> {
    const name = `${revision.replace(/^(?:HEAD(?=$|[~^])|$)/, HEAD)}^{commit}`;
    const found = await this.run(["rev-parse", "--verify", "--quiet", name]).catch(
      (error: unknown) => {
        if (codeOf(error) !== "GIT_FAILED") throw error;
      },
    );
    return found?.toString().trim();
  }

  /** Pulls with the `login` that it was given, or else with git's own credentials. */
  async pull(revision: string): Promise<void> {
    const remote = this.#remote;
    const { login } = this.#access;
    // Not every remote has a HEAD, so it is asked for only when it is meant.
    const head = /^(?:HEAD(?:$|[~^])|$)/.test(revision) ? [`+HEAD:${HEAD}`] : [];
    const args = ["fetch", "--quiet", "--prune", "--", remote, ...BRANCHES_AND_TAGS, ...head];
    for (let tries = 1; ; tries++) {
      try {
        await this.run(args, { login: login && { ...login, remote } });
        return;
      } catch (error) {
        if (/^https?:/.test(remote) && WANTS_LOGIN.test(messageOf(error)))
          throw refusedLogin(remote, login);
        // Another process may be pulling into this copy.
        if (tries === PULL_TRIES || !CONTENDED.test(messageOf(error))) throw error;
      }
    }
  }
}

export function refusedLogin(remote: string, login: Credentials | undefined): BowlerError {
  if (login)
    return new BowlerError("CREDENTIALS_REJECTED", `${remote} did not accept the credentials`);
  const problem = `${remote} needs credentials; git has none that work, and none were given`;
  return new BowlerError("CREDENTIALS_REQUIRED", problem);
}
