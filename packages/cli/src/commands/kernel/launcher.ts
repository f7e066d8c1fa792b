// `bowler serve` runs the kernel itself until an update brings another, and is then its launcher.
// The oldest launcher must start the newest kernel, so what passes between them is fixed:
//
//   to the kernel     BOWLER_LAUNCHER holds the launcher's program; closing the IPC channel stops it
//   to the launcher   { port } once it listens; exit code 75 once it has stopped for an update
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { realpathSync } from "node:fs";
import { KernelStore, logToStderr, type LogLevel, type StoredKernel } from "@bowler-sdk/core";
import { onInterrupt } from "../../on-interrupt.js";

const UPDATE_EXIT_CODE = 75;
export const START_TIMEOUT_MS = 180_000;
/** How long a kernel that is told to stop has to make its machine safe, before it is killed. */
const STOP_TIMEOUT_MS = 10_000;

export interface HostedKernel {
  /** The `bowler` command that no update replaces. */
  readonly launcher: string;
  /** Set once an earlier kernel has listened, so that clients find the next in the same place. */
  readonly port: number | undefined;
  readonly onReady: (port: number) => void;
}

/** Runs a kernel in this process, and tells whether it stopped for an update. */
type RunHere = (hosted: HostedKernel) => Promise<boolean>;

/** The path of this `bowler` command. */
export function ownProgram(): string {
  return realpathSync(process.argv[1] ?? "");
}

/** Runs one kernel after another, until one ends for any reason but an update. */
export async function launch(
  args: readonly string[],
  runHere: RunHere,
  startTimeoutMs = START_TIMEOUT_MS,
): Promise<void> {
  const launcher = process.env.BOWLER_LAUNCHER;
  delete process.env.BOWLER_LAUNCHER;
  if (launcher && process.send) return runUnderLauncher(launcher, runHere);

  const store = new KernelStore();
  let port: number | undefined;
  const onReady = (listening: number): void => void (port = listening);
  for (;;) {
    const staged = await store.takeStaged();
    const kernel = staged ?? (await store.current());
    if (!kernel) {
      if (await runHere({ launcher: ownProgram(), port, onReady })) continue;
      return;
    }
    const child = new KernelProcess(
      kernel,
      port === undefined ? args : [...args, `--port=${port}`],
    );
    const started = await child.started(staged && startTimeoutMs);
    if (typeof started === "number") {
      onReady(started);
      if (staged)
        await store
          .accept(staged)
          .catch((error: unknown) =>
            log("error", `the update will not outlast this run: ${String(error)}`),
          );
    } else if (staged && !child.wasInterrupted) {
      log("error", `The update to ${staged.version} ${started}; rolling back`);
      await store.reject(staged, started);
      continue;
    }
    const code = await child.exited;
    if (code === UPDATE_EXIT_CODE && !child.wasInterrupted) continue;
    process.exitCode = code === 0 || code === UPDATE_EXIT_CODE ? 0 : 1;
    return;
  }
}

async function runUnderLauncher(launcher: string, runHere: RunHere): Promise<void> {
  // If nothing handles the signal, no machine has started yet, and it is safe to exit at once.
  const stop = (): void => {
    if (!process.emit("SIGTERM")) process.exit();
  };
  if (!process.connected) stop();
  process.once("disconnect", stop);
  process.channel?.unref();
  const onReady = (port: number): void => void process.send?.({ port }, () => undefined);
  if (await runHere({ launcher, port: undefined, onReady })) process.exit(UPDATE_EXIT_CODE);
}

/** A stored kernel, as a child that shares our terminal. */
export class KernelProcess {
  readonly exited: Promise<number | string>;
  readonly #child: ChildProcess;
  wasInterrupted = false;

  constructor({ program }: StoredKernel, args: readonly string[], env: NodeJS.ProcessEnv = {}) {
    this.#child = spawn(process.execPath, [program, "serve", ...args], {
      env: { ...process.env, ...env, BOWLER_LAUNCHER: ownProgram() },
      stdio: ["inherit", "inherit", "inherit", "ipc"],
    });
    const undo = onInterrupt(() => {
      this.wasInterrupted = true;
      this.#askToStop();
    });
    this.exited = once(this.#child, "exit")
      .then(([code, signal]) => (code ?? signal) as number | string)
      .finally(undo);
  }

  /** Resolves to its port, or, once it has ended, to what went wrong. */
  async started(timeoutMs?: number): Promise<number | string> {
    let deadline: NodeJS.Timeout | undefined;
    const outcome = await Promise.race([
      once(this.#child, "message").then(([message]) => (message as { port: number }).port),
      this.exited.then(
        (how) => `ended with ${typeof how === "number" ? `exit code ${how}` : how} as it started`,
      ),
      new Promise<string>((resolve) => {
        if (timeoutMs)
          deadline = setTimeout(resolve, timeoutMs, `did not start within ${timeoutMs} ms`);
      }),
    ]);
    clearTimeout(deadline);
    if (typeof outcome !== "number") await this.stop();
    return outcome;
  }

  async stop(): Promise<void> {
    this.#askToStop();
    const deadline = setTimeout(() => this.#child.kill("SIGKILL"), STOP_TIMEOUT_MS);
    await this.exited;
    clearTimeout(deadline);
  }

  #askToStop(): void {
    if (this.#child.connected) this.#child.disconnect();
  }
}

function log(level: LogLevel, message: string): void {
  logToStderr({ level, message });
}
