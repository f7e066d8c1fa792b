import type { Command, Values } from "@bowler-sdk/plugins";
import { pause } from "../../../base/clock.js";
import { codeOf, messageOf } from "../../../base/errors.js";
import { errorOf, type Loss } from "../../side-channel/loss-notice.js";
import type { Drive, DriveStatus, LoadContext } from "../drive.js";
import type { Session } from "./session.js";

const RETRY_MS = 250;
/**
 * Opening the port of another board resets it and locks out its owner, so that is retried seldom.
 */
const WRONG_BOARD_RETRY_MS = 3000;
/** The errors after which the session is still usable. */
const SESSION_KEEPING_ERRORS = ["COMMAND_REFUSED", "BOARD_WENT_SAFE"];

export interface BoardDriveOptions extends Pick<LoadContext, "clock" | "log"> {
  readonly claim: string;
  readonly flashes: number;
  readonly pollMs: number;
  readonly watchdogMs: number;
  /** Finds the same board again, and sets it up with its outputs safe. */
  reconnect(lost: Session, signal: AbortSignal): Promise<Session>;
  /** Runs last, to switch off an emulated board. */
  dispose?(): unknown;
}

interface Job {
  /** The resources that it commands. A safe state for one of them cancels it. */
  readonly commands: readonly string[];
  run(session: Session): Promise<void>;
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * Drives a board with one exchange at a time. It polls the sensors between commands, and reconnects
 * if the board is lost.
 */
export class BoardDrive implements Drive {
  readonly #options: BoardDriveOptions;
  /** Each device has at most one call and its safe state waiting, which bounds this. */
  #jobs: Job[] = [];
  readonly #closing = new AbortController();
  readonly #polling: Promise<void>;
  readonly #lossListeners: ((loss: Loss) => void)[] = [];
  #session: Session;
  #problem: Loss | undefined;
  #isWorking = false;

  constructor(session: Session, options: BoardDriveOptions) {
    this.#session = session;
    this.#options = options;
    this.#polling = this.#keepPolling();
  }

  get status(): DriveStatus {
    const { claim, flashes } = this.#options;
    return { problem: this.#problem, flashes, claim };
  }

  has(resource: string): boolean {
    return this.#session.members.has(resource);
  }

  write(commands: ReadonlyMap<string, Command>): Promise<void> {
    return this.#submit("push", [...commands.keys()], (session) => session.write(commands));
  }

  makeSafe(resources: readonly string[]): Promise<void> {
    const superseded = { code: "MADE_SAFE", message: "the outputs were made safe first" };
    this.#cancel((name) => resources.includes(name), superseded);
    return this.#submit("unshift", [], (session) => session.makeSafe(resources));
  }

  /** Gives `work` a turn on the link, ahead of any queued commands if it is urgent. */
  run(work: Job["run"], { isUrgent }: { readonly isUrgent: boolean }): Promise<void> {
    return this.#submit(isUrgent ? "unshift" : "push", [], work);
  }

  commanded(resource: string): Values | undefined {
    return this.#session.members.get(resource)?.commanded;
  }

  counted(resource: string): number | undefined {
    const member = this.#session.members.get(resource);
    if (member?.counted === undefined) return undefined;
    const { position } = member.readings;
    return typeof position === "number" ? position : member.counted;
  }

  read(resource: string): ReturnType<Drive["read"]> {
    const member = this.#session.members.get(resource);
    if (member?.readAt === undefined) return { values: {}, ageMs: 0 };
    const { fault, origin: zero = 0 } = member.codec.condition?.() ?? {};
    const origin = member.resource.model.positional ? `${this.#session.id}/${zero}` : undefined;
    const ageMs = this.#options.clock.now() - member.readAt;
    return { values: member.readings, ageMs, origin, fault };
  }

  onLoss(listener: (loss: Loss) => void): void {
    this.#lossListeners.push(listener);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#polling;
    await this.#submit("push", [], (session) => session.end()).catch(() => undefined);
    this.#markLost("the robot has shut down");
    await this.#session.rpc.close();
    await this.#options.dispose?.();
  }

  #submit(place: "push" | "unshift", commands: readonly string[], run: Job["run"]): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#jobs[place]({ commands, run, resolve, reject });
      if (!this.#isWorking) void this.#runJobs();
    });
  }

  async #runJobs(): Promise<void> {
    this.#isWorking = true;
    for (;;) {
      const job = this.#jobs.shift();
      if (!job) break;
      // A command is never held until the board reconnects, when it would move the robot
      // unexpectedly.
      if (this.#problem !== undefined) {
        job.reject(errorOf(this.#problem));
        continue;
      }
      const { trips } = this.#session;
      try {
        await job.run(this.#session);
        job.resolve();
      } catch (error) {
        if (!SESSION_KEEPING_ERRORS.includes(codeOf(error) ?? ""))
          this.#logAndMarkLost(messageOf(error));
        job.reject(error);
      }
      if (this.#session.trips !== trips) this.#reportWatchdogTrip();
    }
    this.#isWorking = false;
  }

  #cancel(matches: (resource: string) => boolean, loss: Loss): void {
    const cancelled = this.#jobs.filter(({ commands }) => commands.some(matches));
    this.#jobs = this.#jobs.filter((job) => !cancelled.includes(job));
    for (const job of cancelled) job.reject(errorOf(loss));
  }

  /**
   * The session survives a trip of the watchdog, but callers must learn that their commands no
   * longer hold.
   */
  #reportWatchdogTrip(): void {
    const { watchdogMs, log } = this.#options;
    const message = `the board heard nothing for ${watchdogMs} ms, and made its outputs safe`;
    const loss = { code: "BOARD_WENT_SAFE", message };
    log("warn", message);
    this.#cancel(() => true, loss);
    for (const listener of this.#lossListeners) listener(loss);
  }

  async #keepPolling(): Promise<void> {
    const { clock, pollMs } = this.#options;
    const { signal } = this.#closing;
    for (;;) {
      await pause(clock, this.#problem === undefined ? pollMs : RETRY_MS, signal);
      if (signal.aborted) return;
      if (this.#problem === undefined)
        await this.#submit("push", [], (session) => session.poll()).catch(() => undefined);
      if (this.#problem !== undefined) await this.#recover(signal);
    }
  }

  async #recover(signal: AbortSignal): Promise<void> {
    await this.#session.rpc.close();
    try {
      const lost = this.#session;
      this.#session = await this.#options.reconnect(lost, signal);
      this.#problem = undefined;
      const loss = this.#session === lost ? "" : "; steppers and encoders count from 0 again";
      this.#options.log("warn", `the board is back with its outputs safe${loss}`);
    } catch (error) {
      if (!signal.aborted) this.#logAndMarkLost(messageOf(error));
      if (codeOf(error) === "BOARD_MISMATCH")
        await pause(this.#options.clock, WRONG_BOARD_RETRY_MS, signal);
    }
  }

  #logAndMarkLost(problem: string): void {
    if (problem !== this.#problem?.message) this.#options.log("error", problem);
    this.#markLost(problem);
  }

  #markLost(message: string): void {
    const wasConnected = this.#problem === undefined;
    this.#problem = { code: "BOARD_UNREACHABLE", message };
    if (wasConnected) for (const listener of this.#lossListeners) listener(this.#problem);
  }
}
