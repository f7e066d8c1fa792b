import { formatI2cAddress, i2cWritesFor } from "@bowler-sdk/plugins";
import type { Command, I2cChip, I2cWrites, Values } from "@bowler-sdk/plugins";
import { pause } from "../../../../base/clock.js";
import { BowlerError, codeOf, messageOf } from "../../../../base/errors.js";
import { isMapping } from "../../../../base/files/document.js";
import { errorOf, type Loss } from "../../../side-channel/loss-notice.js";
import { valuesAfter, type LoadContext, type ResourceReadings } from "../../drive.js";
import type { ChipResource, PlannedChip } from "../../plan/plan.js";
import type { Bus } from "./bus.js";
import { callDriver } from "./call-driver.js";

const RETRY_MS = 250;
/** How often a chip with nothing to read is asked whether it is still there. */
const CHECK_MS = 100;
/** A reading is outdated when the next is this much overdue. */
const LATE_MS = 250;
const LOST_POWER = "it has lost its settings, as after a loss of power";

export interface ChipOptions extends Pick<LoadContext, "clock" | "log"> {
  readonly bus: Bus;
  readonly pollMs: number;
  /** How long one function of its driver may take. */
  readonly limitMs: number;
  readonly isBoardThere: () => boolean;
  readonly onLoss: (resources: readonly string[], loss: Loss) => void;
}

/** One chip on the bus: it sets it up, reads it, commands it, and brings it back when it is lost. */
export class Chip {
  readonly plan: PlannedChip;
  readonly #options: ChipOptions;
  readonly #outputs: readonly ChipResource[];
  readonly #sensors: readonly ChipResource[];
  readonly #intervalMs: number;
  /** How long the latest round of reads took. */
  #roundMs = 0;
  readonly #commanded = new Map<ChipResource, Values | undefined>();
  /** Settles when the latest command of each output has been recorded. */
  readonly #recording = new Map<ChipResource, Promise<unknown>>();
  #readings = new Map<ChipResource, { readonly values: Values; readonly at: number }>();
  /** What `setUp` gave, for as long as the chip is thought to have its settings. */
  #setUp: { readonly state: unknown } | undefined;
  /** What is wrong with the chip itself. */
  #fault: string | undefined;
  #loss: Loss | undefined;
  /** Aborted by each loss, which voids all that was under way. */
  #attempt = new AbortController();

  constructor(plan: PlannedChip, options: ChipOptions) {
    this.plan = plan;
    this.#options = options;
    this.#outputs = plan.resources.filter(({ safe }) => safe);
    this.#sensors = plan.resources.filter(({ model }) => model.readings);
    const intervals = this.#sensors.map(({ model }) => model.intervalMs ?? options.pollMs);
    this.#intervalMs = intervals.length > 0 ? Math.min(...intervals) : CHECK_MS;
    this.#loss = this.#lossFor("it is yet to be set up");
  }

  /** Why it takes no command and has no readings just now. */
  get loss(): Loss | undefined {
    return this.#loss;
  }

  commanded(resource: ChipResource): Values | undefined {
    return this.#loss ? undefined : this.#commanded.get(resource);
  }

  read(resource: ChipResource): ResourceReadings {
    const reading = this.#readings.get(resource);
    if (!reading) return { values: {}, ageMs: 0 };
    const ageMs = this.#options.clock.now() - reading.at;
    // A reading is shown once its round has ended, and stands until the next has.
    const isOutdated = ageMs > this.#intervalMs + 2 * this.#roundMs + LATE_MS;
    return { values: reading.values, ageMs, isOutdated };
  }

  /** Reads it, or tries to bring it back. It never rejects. */
  async cycle(): Promise<void> {
    const { signal } = this.#attempt;
    try {
      await (this.#loss ? this.#attach(signal) : this.#measure(signal));
    } catch (error) {
      if (!signal.aborted) this.#fail(messageOf(error));
    }
  }

  async keepCycling(closing: AbortSignal): Promise<void> {
    const { clock, isBoardThere } = this.#options;
    for (;;) {
      await pause(clock, this.#fault === undefined ? this.#intervalMs : RETRY_MS, closing);
      if (closing.aborted) return;
      if (isBoardThere()) await this.cycle();
    }
  }

  /** Throws if it cannot be commanded so. Otherwise gives the function that sends the commands. */
  prepare(commands: readonly (readonly [ChipResource, Command])[]): () => Promise<void> {
    if (this.#loss) throw errorOf(this.#loss);
    const encoded = commands.map(([one, command]) => [one, command, encode(one, command)] as const);
    return async () => {
      const { signal } = this.#attempt;
      const sent = encoded.map((parts) => this.#send(...parts, signal));
      // Each of the two is judged, even if a stop has cancelled the other.
      const watched = [...sent, this.#check(signal)].map((work) =>
        work.catch((error: unknown) => {
          if (codeOf(error) === "MADE_SAFE") throw error;
          if (!signal.aborted) this.#fail(messageOf(error));
          throw signal.reason;
        }),
      );
      await Promise.all(watched);
    };
  }

  /** Resolves only if the chip has acknowledged the safe writes. It runs none of the driver's code. */
  async stop(outputs: readonly ChipResource[]): Promise<void> {
    await this.#replay(outputs);
    if (this.#fault !== undefined) throw errorOf(this.#lossFor(this.#fault));
  }

  /** Notes that the board was lost or went safe. The chip itself may have noticed nothing. */
  interrupt(loss: Loss): void {
    const wasThere = !this.#loss;
    this.#loss = this.#fault === undefined ? loss : this.#lossFor(this.#fault);
    this.#readings.clear();
    this.#attempt.abort(errorOf(loss));
    this.#attempt = new AbortController();
    if (wasThere) this.#options.onLoss(this.#names, loss);
  }

  get #names(): string[] {
    return this.plan.resources.map(({ name }) => name);
  }

  async #attach(signal: AbortSignal): Promise<void> {
    const { type, chipSettings } = this.plan;
    await this.#probe(signal);
    // This does not wait for the driver, which may be what failed.
    await this.#replay(this.#outputs);
    // A chip that kept its settings is left alone, so that a servo goes on holding.
    if (!this.#setUp || !(await this.#isSetUp(signal))) {
      this.#setUp = undefined;
      this.#commanded.clear();
      const state = await this.#call("setUp", (chip) => type.setUp?.(chip, chipSettings), signal);
      await this.#replay(this.#outputs);
      this.#setUp = { state };
    }
    await this.#measure(signal);
    signal.throwIfAborted();
    if (this.#fault !== undefined) this.#options.log("info", `${this.#label} is back`);
    this.#fault = this.#loss = undefined;
  }

  /** The check comes last, so that it also vouches for the readings. */
  async #measure(signal: AbortSignal): Promise<void> {
    const readings = new Map<ChipResource, { values: Values; at: number }>();
    const { clock } = this.#options;
    const startedAt = clock.now();
    for (const resource of this.#sensors) {
      const state = this.#setUp?.state;
      const values = await this.#call("read", (chip) => resource.model.read?.(chip, state), signal);
      readings.set(resource, { values: finiteValues(values), at: clock.now() });
    }
    if (readings.size === 0 && !this.plan.type.isSetUp) await this.#probe(signal);
    await this.#check(signal);
    signal.throwIfAborted();
    this.#readings = readings;
    this.#roundMs = clock.now() - startedAt;
  }

  #send(
    output: ChipResource,
    command: Command,
    writes: I2cWrites,
    signal: AbortSignal,
  ): Promise<void> {
    const { address } = this.plan;
    const sent = writes.map((bytes) =>
      this.#options.bus.transfer({ address, bytes, readCount: 0 }, { output, signal }),
    );
    const recorded = Promise.allSettled(sent).then((results) => {
      const failure = results.find((result) => result.status === "rejected");
      if (!failure) return this.#record(output, command);
      const isUntouched = failure === results[0] && codeOf(failure.reason) === "MADE_SAFE";
      if (!isUntouched) this.#commanded.delete(output);
      throw failure.reason;
    });
    this.#recording.set(output, Promise.allSettled([recorded]));
    return recorded;
  }

  async #replay(outputs: readonly ChipResource[]): Promise<void> {
    if (outputs.length === 0) return;
    const earlier = outputs.flatMap((output) => this.#recording.get(output) ?? []);
    const failed = await this.#options.bus.stop(outputs);
    await Promise.all(earlier);
    if (failed.length > 0) throw errorOf(this.#fail("it did not acknowledge its safe state"));
    for (const output of outputs) this.#record(output, output.safe ?? "hold");
  }

  #record(output: ChipResource, command: Command): void {
    // Where `hold` has writes of its own, they stop it short of its last command.
    const wasCutShort = command === "hold" && output.model.hold?.length;
    const before = wasCutShort ? undefined : this.#commanded.get(output);
    this.#commanded.set(output, valuesAfter(command, before));
  }

  async #probe(signal: AbortSignal): Promise<void> {
    const transaction = { address: this.plan.address, bytes: [], readCount: 0 };
    await this.#options.bus.transfer(transaction, { signal });
  }

  async #check(signal: AbortSignal): Promise<void> {
    if (!(await this.#isSetUp(signal))) throw new Error(LOST_POWER);
  }

  async #isSetUp(signal: AbortSignal): Promise<boolean> {
    const { type, chipSettings } = this.plan;
    if (!type.isSetUp) return true;
    const answer = await this.#call(
      "isSetUp",
      (chip) => type.isSetUp?.(chip, chipSettings),
      signal,
    );
    if (answer !== true) this.#setUp = undefined;
    return answer === true;
  }

  #call<Result>(
    name: string,
    work: (chip: I2cChip) => Promise<Result> | undefined,
    signal: AbortSignal,
  ): Promise<Result | undefined> {
    const { bus, clock, limitMs } = this.#options;
    return callDriver(name, work, { bus, clock, limitMs, signal, address: this.plan.address });
  }

  #fail(reason: string): Loss {
    const loss = this.#lossFor(reason);
    const isNews = this.#fault === undefined;
    this.#fault = reason;
    this.#commanded.clear();
    // Setting it up again costs a sensor nothing, and may be what it needs.
    if (this.#outputs.length === 0 || !this.plan.type.isSetUp) this.#setUp = undefined;
    this.interrupt(loss);
    if (isNews) {
      this.#options.log("warn", loss.message);
      // The board goes on trying until the chip has taken the safe writes.
      if (this.#outputs.length > 0) this.#options.bus.stop(this.#outputs).catch(() => undefined);
    }
    return loss;
  }

  get #label(): string {
    return `the I2C chip at ${formatI2cAddress(this.plan.address)} (${this.#names.join(", ")})`;
  }

  #lossFor(reason: string): Loss {
    return { code: "RESOURCE_LOST", message: `${this.#label} is lost: ${reason}` };
  }
}

function encode({ name, model }: ChipResource, command: Command): I2cWrites {
  try {
    return i2cWritesFor(model, command);
  } catch (cause) {
    throw new BowlerError("COMMAND_REFUSED", `${name}: ${messageOf(cause)}`, { cause });
  }
}

function finiteValues(values: unknown): Values {
  if (!isMapping(values)) throw new Error(`its driver's read gave ${String(values)}`);
  const isKnown = (value: unknown): boolean => typeof value !== "number" || Number.isFinite(value);
  return Object.fromEntries(Object.entries(values).filter(([, value]) => isKnown(value))) as Values;
}
