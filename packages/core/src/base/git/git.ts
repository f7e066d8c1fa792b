// Runs the system's git, so that the user's own configuration, keys and helpers apply.
import { once } from "node:events";
import { devNull } from "node:os";
import { BowlerError } from "../errors.js";
import type { Credentials } from "../interaction.js";
import { ManagedProcess } from "../platform/managed-process.js";

export interface GitOptions {
  readonly gitDir?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: Uint8Array;
  readonly signal?: AbortSignal;
  readonly login?: Credentials & { readonly remote: string };
}

/** These would aim git at another repository, or trace its secrets into a file. */
const UNWANTED =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|TRACE.*|CURL_VERBOSE)$/;
/** `printf` is built into the shell, so the secret is on no command line. */
const HELPER = `!f() { test "$1" != get || printf 'username=%s\\npassword=%s\\n' "$BOWLER_GIT_USERNAME" "$BOWLER_GIT_PASSWORD"; }; f`;
const SETTINGS = [
  `core.hooksPath=${devNull}`,
  "core.filesRefLockTimeout=300",
  "gc.auto=0",
  "maintenance.auto=false",
  "http.lowSpeedLimit=1",
  "http.lowSpeedTime=30",
];

/** Resolves to git's output. Rejects with `GIT_FAILED` and what git said. */
export async function git(args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
  const { gitDir, input, signal, login } = options;
  // The empty helper drops the user's own, which might store the secret.
  const settings = login
    ? [
        ...SETTINGS,
        "credential.helper=",
        `credential.${new URL(login.remote).origin}.helper=${HELPER}`,
      ]
    : SETTINGS;
  const running = await ManagedProcess.start({
    command: "git",
    args: [
      ...settings.flatMap((setting) => ["-c", setting]),
      ...(gitDir === undefined ? [] : [`--git-dir=${gitDir}`]),
      ...args,
    ],
    cwd: gitDir,
    env: environment(options),
  }).catch((cause: unknown) => {
    throw new BowlerError("GIT_MISSING", "git cannot be started; install it", { cause });
  });

  const { child } = running;
  const output: Buffer[] = [];
  let stderrTail = "";
  child.stdout.on("data", (chunk: Buffer) => output.push(chunk));
  child.stderr.on(
    "data",
    (chunk: Buffer) => (stderrTail = (stderrTail + String(chunk)).slice(-4000)),
  );
  child.stdin.end(input);
  const end = (): void => void running.end(0);
  signal?.addEventListener("abort", end);
  if (signal?.aborted) end();
  await once(child, "close");
  signal?.removeEventListener("abort", end);

  if (signal?.aborted) throw new BowlerError("CANCELLED", "git was cancelled");
  if (running.exit?.code === 0) return Buffer.concat(output);
  if (login?.password) stderrTail = stderrTail.replaceAll(login.password, "***");
  throw new BowlerError("GIT_FAILED", stderrTail.trim().replaceAll(/\s*\n\s*/g, " "));
}

function environment({ env, login }: GitOptions): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !UNWANTED.test(name))),
    LC_ALL: "C",
    GIT_TERMINAL_PROMPT: "0",
    GIT_ALLOW_PROTOCOL: "file:git:http:https:ssh",
    ...(login && { BOWLER_GIT_USERNAME: login.username, BOWLER_GIT_PASSWORD: login.password }),
    ...env,
  };
}
