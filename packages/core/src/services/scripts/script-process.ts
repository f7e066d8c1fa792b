import { once } from "node:events";
import { settlesWithin, systemClock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";
import { entryFile } from "../../base/package-files.js";
import { describeExit, ManagedProcess } from "../../base/platform/managed-process.js";
import { BEAT_MS, OUT_OF_MEMORY, type FromScript, type ToScript } from "./messages.js";
import type { ScriptOptions } from "./types.js";

/** How long Node may take to start, or a package to load. */
const LOADING_MS = 60_000;
const OUTPUT_WAIT_MS = 200;

interface ScriptProcessOptions {
  readonly name: string;
  readonly cwd: string;
  readonly memoryMb: number;
  readonly stallMs: number;
  readonly onMessage: (message: FromScript) => void;
  readonly onOutput: NonNullable<ScriptOptions["onOutput"]>;
  /** Called for each beat: the script is reading its messages. */
  readonly onBeat: () => void;
  readonly onStall: () => void;
  readonly onDeath: (error: BowlerError) => void;
}

/** Starts a script's process, watches its heartbeat, and ends it. */
export class ScriptProcess {
  readonly #process: ManagedProcess;
  readonly #watch: NodeJS.Timeout;
  #allowedSilenceMs = LOADING_MS;
  #silentMs = 0;
  #lastErrors = "";

  static async start(options: ScriptProcessOptions): Promise<ScriptProcess> {
    const { memoryMb, cwd } = options;
    const flags = [`--max-old-space-size=${memoryMb}`, "--enable-source-maps"];
    const args = [...flags, entryFile("script"), String(process.pid), String(memoryMb)];
    const started = await ManagedProcess.start({ command: process.execPath, args, cwd, ipc: true });
    return new ScriptProcess(started, options);
  }

  private constructor(started: ManagedProcess, options: ScriptProcessOptions) {
    this.#process = started;
    const { child } = started;
    child.stdout.setEncoding("utf8").on("data", (text: string) => options.onOutput(text, "stdout"));
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.#lastErrors = (this.#lastErrors + text).slice(-8000);
      options.onOutput(text, "stderr");
    });
    child.on("message", (message: FromScript | null | undefined) => {
      if (!message) return;
      if (message.type !== "beat") return options.onMessage(message);
      this.#silentMs = 0;
      this.#allowedSilenceMs = message.isLoading ? LOADING_MS : options.stallMs;
      options.onBeat();
    });
    // Ticks are counted, not time, so a stall of this process does not pass for one of the script.
    this.#watch = setInterval(() => {
      const wasStalled = this.#silentMs > this.#allowedSilenceMs;
      this.#silentMs += BEAT_MS;
      if (!wasStalled && this.#silentMs > this.#allowedSilenceMs) options.onStall();
    }, BEAT_MS);
    void started.exited.then(async (exit) => {
      await this.#drain();
      const { name, memoryMb } = options;
      const isFull = [OUT_OF_MEMORY, "heap out of memory"].some((words) =>
        this.#lastErrors.includes(words),
      );
      options.onDeath(
        isFull
          ? new BowlerError("SCRIPT_OUT_OF_MEMORY", `${name} used more than its ${memoryMb} MB`)
          : new BowlerError("SCRIPT_EXITED", `${name} ${describeExit(exit)} before it returned`),
      );
    });
  }

  get pid(): number {
    return this.#process.pid;
  }

  /** False while it does not read its messages, which would then pile up. */
  get isListening(): boolean {
    return this.#silentMs <= 4 * BEAT_MS;
  }

  send(message: ToScript): void {
    const { child } = this.#process;
    if (child.connected) child.send(message, () => undefined);
  }

  /** Kills it after `graceMs`, with all that it started, once its output has been read. */
  async end(graceMs: number): Promise<void> {
    clearInterval(this.#watch);
    if (graceMs > 0) await settlesWithin(systemClock, graceMs, this.#process.exited);
    this.#process.child.kill("SIGKILL");
    await this.#drain();
    await this.#process.end(0);
  }

  async #drain(): Promise<void> {
    const { stdout, stderr } = this.#process.child;
    const open = [stdout, stderr].filter(({ closed }) => !closed);
    await settlesWithin(
      systemClock,
      OUTPUT_WAIT_MS,
      Promise.all(open.map((one) => once(one, "close"))),
    );
  }
}
