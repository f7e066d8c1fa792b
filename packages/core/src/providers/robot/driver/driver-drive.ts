import type { DriverCommand, DriverValues } from "@bowler-sdk/plugins";
import { CATCH_UP_MS, every, pause } from "../../../base/clock.js";
import { BowlerError, messageOf } from "../../../base/errors.js";
import { errorOf, type Loss } from "../../side-channel/loss-notice.js";
import type { Drive, DriveStatus, LoadContext, ResourceReadings } from "../drive.js";
import type { PlannedResource } from "../plan/plan.js";
import type { DriverConnection } from "./driver-connection.js";
import { Requests } from "./requests.js";
import { ResourceStates } from "./resource-states.js";
import { SafeRequests } from "./safe-requests.js";

const RETRY_MS = 250;

export interface DriverDriveOptions extends Pick<LoadContext, "clock" | "log"> {
  readonly claim: string;
  readonly cycleMs: number;
  /** Those that the driver serves. */
  readonly resources: readonly PlannedResource[];
  reconnect(signal: AbortSignal): Promise<DriverConnection>;
  /** Runs last, to switch off simulated hardware. */
  readonly dispose: (() => unknown) | undefined;
}

/**
 * Drives the hardware of a device plugin's driver in cycles of one write and one read. A safe state
 * goes between them, at once. It connects again when a session ends.
 */
export class DriverDrive implements Drive {
  readonly #options: DriverDriveOptions;
  readonly #resources: ReadonlyMap<string, PlannedResource>;
  readonly #states: ResourceStates;
  readonly #requests = new Requests();
  readonly #safeRequests = new SafeRequests((names) => this.#states.describeLost(names));
  readonly #ticks = new Set<() => void>();
  readonly #lossListeners: ((loss: Loss) => void)[] = [];
  readonly #closing = new AbortController();
  #running: Promise<void> | undefined;
  /** Undefined between sessions. */
  #connection: DriverConnection | undefined;
  #problem: Loss | undefined;
  /** Whether the next cycle must make everything safe, since a resource was lost or is back. */
  #isSafeStateOwed = false;
  #cyclesDue = 0;
  #cycles = 0;
  #wake: (() => void) | undefined;

  private constructor(options: DriverDriveOptions) {
    this.#options = options;
    this.#resources = new Map(options.resources.map((resource) => [resource.name, resource]));
    this.#states = new ResourceStates([...this.#resources.keys()], options);
  }

  /** Makes every resource safe, reads each once, and starts the cycles. */
  static async start(
    connection: DriverConnection,
    options: DriverDriveOptions,
  ): Promise<DriverDrive> {
    const drive = new DriverDrive(options);
    await drive.#writeSafe(connection);
    await drive.#read(connection);
    if (drive.#problem) throw new BowlerError("DISCOVERY_FAILED", drive.#problem.message);
    drive.#running = drive.#run(connection);
    return drive;
  }

  get status(): DriveStatus {
    return { problem: this.#problem, flashes: 0, cycles: this.#cycles, claim: this.#options.claim };
  }

  has(resource: string): boolean {
    return this.#states.has(resource);
  }

  async write(commands: ReadonlyMap<string, DriverCommand>): Promise<void> {
    // A command is never kept until the hardware is back, when it would move it unexpectedly.
    if (this.#problem) throw errorOf(this.#problem);
    return this.#requests.write(commands);
  }

  async call(
    resource: string,
    name: string,
    args: DriverValues,
  ): Promise<DriverValues | undefined> {
    const mayRun = this.#connection && this.#isReadOnly(resource, name);
    if (this.#problem && !mayRun) throw errorOf(this.#problem);
    return this.#requests.call(resource, name, args);
  }

  async makeSafe(resources: readonly string[]): Promise<void> {
    this.#requests.cancel(
      new BowlerError("MADE_SAFE", "the outputs were made safe first"),
      resources,
    );
    if (this.#problem && !this.#connection) throw errorOf(this.#problem);
    const actuators = resources.filter((name) => this.#resources.get(name)?.safe);
    if (actuators.length === 0) return;
    const confirmed = this.#safeRequests.add(actuators);
    this.#connection?.interrupt();
    this.#wake?.();
    return confirmed;
  }

  commanded(resource: string): DriverValues | undefined {
    return this.#states.commanded(resource);
  }

  isEngaged(resource: string): boolean {
    return this.#states.isEngaged(resource);
  }

  read(resource: string): ResourceReadings {
    return this.#states.readings(resource);
  }

  onLoss(listener: (loss: Loss) => void): void {
    this.#lossListeners.push(listener);
  }

  everyCycle(tick: () => void): () => void {
    this.#ticks.add(tick);
    return () => this.#ticks.delete(tick);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#wake?.();
    await this.#running;
    await this.#options.dispose?.();
  }

  /** Serves one session after another, until the drive is closed. */
  async #run(first: DriverConnection): Promise<void> {
    let connection: DriverConnection | undefined = first;
    while (connection) {
      this.#connection = connection;
      try {
        await this.#serve(connection);
        this.#endSession("the robot has shut down", { isExpected: true });
      } catch (error) {
        this.#endSession(messageOf(error));
        // A driver whose read has failed may still be able to write.
        await this.#writeSafe(connection).catch(() => undefined);
      }
      await connection.close();
      this.#states.clear();
      connection = await this.#reconnect();
    }
  }

  /** Resolves when the drive is closed, and rejects when the session is over. */
  async #serve(connection: DriverConnection): Promise<void> {
    const { clock, cycleMs } = this.#options;
    // Cycles that are missed by a little are made up for, so that the rate holds.
    const mostDue = 1 + Math.floor(CATCH_UP_MS / cycleMs);
    const stopTimer = every(clock, cycleMs, (periods) => {
      this.#cyclesDue = Math.min(this.#cyclesDue + periods, mostDue);
      this.#wake?.();
    });
    try {
      for (;;) {
        if (connection.failure) throw connection.failure;
        if (this.#safeRequests.isWaiting) await this.#sendSafeRequests(connection);
        else if (this.#closing.signal.aborted) return;
        else if (this.#cyclesDue > 0) await this.#cycle(connection);
        else await new Promise<void>((resolve) => (this.#wake = resolve));
      }
    } finally {
      stopTimer();
    }
  }

  async #cycle(connection: DriverConnection): Promise<void> {
    this.#cyclesDue--;
    if (this.#isSafeStateOwed) await this.#sendOwedSafeState(connection);
    else await this.#sendWrites(connection);
    if (!this.#safeRequests.isWaiting) await this.#sendCall(connection);
    if (!this.#safeRequests.isWaiting) await this.#read(connection);
  }

  async #sendWrites(connection: DriverConnection): Promise<void> {
    for (const tick of this.#ticks) tick();
    const { requests, commands } = this.#requests.takeWrites();
    try {
      await this.#write(connection, commands, { isInterruptible: true });
      for (const request of requests) request.resolve();
    } catch (error) {
      if (connection.failure) throw connection.failure;
      // A safe state for one limb must not end the move of another.
      const wasCutShort = this.#safeRequests.isWaiting;
      for (const request of requests.toReversed())
        if (!wasCutShort || !this.#requests.retry(request)) request.reject(error);
    }
  }

  async #sendCall(connection: DriverConnection): Promise<void> {
    const request = this.#requests.takeCall();
    if (!request) return;
    const { resource, name, args } = request;
    // The function may do anything to its resource, such as restart it.
    if (!this.#isReadOnly(resource, name)) this.#states.forgetCommands([resource]);
    try {
      request.resolve(
        await connection.use(name, (session, signal) =>
          session.call?.(resource, name, args, signal),
        ),
      );
    } catch (error) {
      if (connection.failure) throw connection.failure;
      request.reject(error);
    }
  }

  async #sendSafeRequests(connection: DriverConnection): Promise<void> {
    const requests = this.#safeRequests.take();
    try {
      await this.#writeSafe(
        connection,
        requests.flatMap(({ resources }) => resources),
      );
    } catch (error) {
      for (const request of requests) request.reject(error);
      return;
    }
    for (const request of requests) {
      const readable = request.resources.filter((name) => this.#hasReadings(name));
      this.#safeRequests.noteSent(request, readable, this.#options.clock.now());
    }
  }

  async #sendOwedSafeState(connection: DriverConnection): Promise<void> {
    try {
      await this.#writeSafe(connection);
      this.#isSafeStateOwed = false;
    } catch (error) {
      if (connection.failure) throw connection.failure;
      const lost = this.#states.describeLost();
      const failure = `the outputs could not be made safe: ${messageOf(error)}`;
      this.#report({ code: "RESOURCE_LOST", message: lost ? `${lost}; ${failure}` : failure });
    }
  }

  /** Lost resources have a write of their own, so that they neither delay nor fail the others. */
  async #writeSafe(
    connection: DriverConnection,
    names: Iterable<string> = this.#resources.keys(),
  ): Promise<void> {
    const present = new Map<string, DriverCommand>();
    const lost = new Map<string, DriverCommand>();
    for (const name of names) {
      const safe = this.#resources.get(name)?.safe;
      if (safe && !connection.refused.has(name))
        (this.#states.isLost(name) ? lost : present).set(name, safe);
    }
    await this.#write(connection, present, { isInterruptible: false });
    if (this.#safeRequests.isWaiting) return;
    await this.#write(connection, lost, { isInterruptible: true }).catch(() => undefined);
  }

  async #write(
    connection: DriverConnection,
    commands: ReadonlyMap<string, DriverCommand>,
    options: { readonly isInterruptible: boolean },
  ): Promise<void> {
    if (commands.size === 0) return;
    try {
      await connection.use("write", (session, signal) => session.write(commands, signal), options);
      this.#states.noteWritten(commands);
    } catch (error) {
      // Each may have arrived or not.
      this.#states.forgetCommands(commands.keys());
      throw error;
    }
  }

  async #read(connection: DriverConnection): Promise<void> {
    let readings;
    try {
      readings = await connection.use("read", (session, signal) => session.read(signal));
    } catch (error) {
      // A read may give way to a safe state by rejecting.
      if (this.#safeRequests.isWaiting) return;
      throw error;
    }
    if (!(readings instanceof Map))
      throw new BowlerError("INVALID_PLUGIN", "the driver's read gave no Map");
    this.#cycles++;
    if (this.#states.noteRead(readings)) this.#noteLossOrReturn();
    else this.#resumeIfWhole();
    this.#safeRequests.noteRead(readings, this.#options.clock.now());
  }

  #noteLossOrReturn(): void {
    this.#isSafeStateOwed = true;
    // A resource that comes and goes with each read must not keep the cycles running without pause.
    if (!this.#problem) this.#cyclesDue ||= 1;
    this.#states.forgetCommands(this.#resources.keys());
    const message = this.#states.describeLost();
    if (message !== undefined) this.#report({ code: "RESOURCE_LOST", message });
  }

  #resumeIfWhole(): void {
    if (!this.#problem || this.#isSafeStateOwed || this.#states.describeLost()) return;
    this.#problem = undefined;
    this.#options.log("warn", "the hardware is back with its outputs safe");
  }

  #endSession(message: string, { isExpected = false } = {}): void {
    const loss = { code: "BOARD_UNREACHABLE", message };
    this.#connection = undefined;
    this.#report(loss, { isLogged: !isExpected });
    this.#safeRequests.rejectAll(errorOf(loss));
  }

  /** Gives a session that serves every resource, or undefined once the drive is closed. */
  async #reconnect(): Promise<DriverConnection | undefined> {
    const { signal } = this.#closing;
    for (;;) {
      await pause(this.#options.clock, RETRY_MS, signal);
      if (signal.aborted) return undefined;
      try {
        const connection = await this.#options.reconnect(signal);
        await this.#requireAll(connection);
        this.#isSafeStateOwed = true;
        this.#cyclesDue = 1;
        return connection;
      } catch (error) {
        this.#endSession(messageOf(error), { isExpected: signal.aborted });
      }
    }
  }

  /** If some are still missing, it makes the others safe, closes the connection and throws. */
  async #requireAll(connection: DriverConnection): Promise<void> {
    const missing = [...connection.refused].filter(([name]) => this.has(name));
    if (missing.length === 0) return;
    await this.#writeSafe(connection).catch(() => undefined);
    await connection.close();
    const message = missing.map(([name, reason]) => `${name} is lost: ${reason}`).join("; ");
    throw new BowlerError("RESOURCE_LOST", message);
  }

  #report(loss: Loss, { isLogged = true } = {}): void {
    const before = this.#problem;
    if (isLogged && loss.message !== before?.message) this.#options.log("error", loss.message);
    this.#problem = loss;
    this.#requests.cancel(errorOf(loss));
    if (!before) for (const listener of this.#lossListeners) listener(loss);
  }

  #isReadOnly(resource: string, name: string): boolean {
    return this.#resources.get(resource)?.model.functions?.[name]?.readOnly ?? false;
  }

  #hasReadings(name: string): boolean {
    return Object.keys(this.#resources.get(name)?.model.readings ?? {}).length > 0;
  }
}
