import type { AdppError, ReadRequest, SignalValue } from "@bowler-sdk/adpp";
import type { PollTiming, TrackedDevice } from "../state/tracked-device.js";
import type { ProviderContext } from "./context.js";
import { groupByRate } from "./group-by-rate.js";
import type { Query } from "./query.js";

/** Answers to a read which mean that the device itself is gone, rather than that one read failed. */
const LOSSES = new Set(["UNAVAILABLE", "DEADLINE_EXCEEDED", "NOT_FOUND"]);

export type Read = Query<{ values: readonly SignalValue[] }>;

/** The signals of one device that are read at the same rate, and so in one request. */
export interface PollGroup {
  readonly device: PolledDevice;
  readonly timing: PollTiming;
  readonly request: ReadRequest;
  /** The polls that are due, the one under way included. */
  duePolls: number;
  /** The number of the latest read of it whose answer was taken. */
  applied: number;
}

/** Builds the reads of one device, and puts their answers in the cache in the right order. */
export class PolledDevice {
  readonly tracked: TrackedDevice;
  /** The fastest first. */
  readonly groups: readonly PollGroup[];
  /** Signals to ask for separately, if the device's default ones leave them out. */
  readonly needed: readonly string[];
  isLost = false;
  /** Once it is false, answers are dropped. */
  isCurrent = true;
  /** Told which groups are still to be read after the device has come back. */
  onReturn: ((unread: readonly PollGroup[]) => void) | undefined;
  readonly #context: ProviderContext;
  readonly #readBack: { groups: readonly PollGroup[]; request: ReadRequest };
  /** Reads are numbered, since their replies may pass each other. */
  #sent = 0;
  #lastFailed = 0;
  #failuresInARow = 0;
  #failedGroups: readonly PollGroup[] = [];

  /** `shared` is the timing of the signals that have no rate of their own. */
  constructor(tracked: TrackedDevice, shared: PollTiming, context: ProviderContext) {
    this.tracked = tracked;
    this.#context = context;
    const { id: deviceId } = tracked.device;
    const needed = context.signalsNeeded(tracked.device);
    const rates = groupByRate(tracked.device, needed, shared);
    this.needed = rates.some(({ signalIds }) => signalIds.length > 0) ? [] : needed;
    this.groups = rates.map(({ timing, signalIds }) => ({
      device: this,
      timing,
      request: { deviceId, signalIds },
      duePolls: 0,
      applied: 0,
    }));
    tracked.useTimings(rates);

    // A slow probe would hold up the answer to every call.
    const groups = this.groups.filter(
      ({ timing }, index) => index === 0 || timing.intervalMs <= shared.intervalMs,
    );
    const signalIds = groups.flatMap(({ request }) => request.signalIds ?? []);
    this.#readBack = { groups, request: { deviceId, signalIds } };
  }

  poll(group: PollGroup, done: (values?: readonly SignalValue[]) => void): Read {
    return this.#read([group], group.request, "when sent", done);
  }

  /** The read that follows a call. It calls `done` however it goes. */
  readBack(done: () => void): Read {
    return this.#read(this.#readBack.groups, this.#readBack.request, "on arrival", done);
  }

  /** A read whose values go to `done` alone. Only a loss of the device reaches the cache. */
  readAside(signalIds: readonly string[], done: Omit<Read, "send">): Read {
    return {
      send: (client) => client.readSignals({ deviceId: this.tracked.device.id, signalIds }),
      succeed: (answer) => done.succeed(answer),
      fail: (error) => {
        // A provider may tell of a loss only briefly, and the next poll would then miss it.
        if (error.isStatus && LOSSES.has(error.code) && this.isCurrent)
          this.#noteFailure(this.groups, ++this.#sent, error);
        done.fail(error);
      },
    };
  }

  /** Reads the needed signals that a poll left out. If it fails they turn stale, which the stop chain notices. */
  readNeeded(got: readonly SignalValue[], done: () => void): Read | undefined {
    const { tracked } = this;
    const signalIds = this.needed.filter((id) => !got.some(({ signalId }) => signalId === id));
    if (signalIds.length === 0) return undefined;
    return {
      send: (client) => client.readSignals({ deviceId: tracked.device.id, signalIds }),
      succeed: ({ values }) => {
        if (this.isCurrent && tracked.error === undefined) tracked.take(values);
        done();
      },
      fail: () => done(),
    };
  }

  /** A read-back may wait in the provider for its call, and is then newer than polls sent since. */
  #read(
    groups: readonly PollGroup[],
    request: ReadRequest,
    numbered: "when sent" | "on arrival",
    done: (values?: readonly SignalValue[]) => void,
  ): Read {
    let number: number | undefined;
    return {
      send: (client) => {
        if (numbered === "when sent") number = ++this.#sent;
        return client.readSignals(request);
      },
      succeed: ({ values }) => {
        number ??= ++this.#sent;
        if (this.#admit(groups, number))
          this.#noteValues(groups, this.#newest(values, groups, number));
        done(values);
      },
      fail: (error) => {
        // After a timeout the readings turn stale by themselves, and the supervisor sees a dead link.
        if (error.isStatus || error.code === "MALFORMED_MESSAGE") {
          number ??= ++this.#sent;
          // A loss counts even if a later read has passed it, since a provider may say it only once.
          const isLoss = LOSSES.has(error.code) && this.isCurrent;
          if (this.#admit(groups, number) || isLoss) this.#noteFailure(groups, number, error);
        }
        done();
      },
    };
  }

  /** Whether the answer to read `number` is news for any of its groups, which then count as read. */
  #admit(groups: readonly PollGroup[], number: number): boolean {
    if (!this.isCurrent || number < this.#lastFailed) return false;
    let isNews = false;
    for (const group of groups) {
      if (group.applied > number) continue;
      group.applied = number;
      isNews = true;
    }
    return isNews;
  }

  /** Leaves out the values that a later read has already brought. */
  #newest(
    values: readonly SignalValue[],
    groups: readonly PollGroup[],
    number: number,
  ): readonly SignalValue[] {
    if (groups.length === 1) return values;
    const passed = groups.flatMap(({ applied, request }) =>
      applied > number ? (request.signalIds ?? []) : [],
    );
    return values.filter(({ signalId }) => !passed.includes(signalId));
  }

  #noteValues(groups: readonly PollGroup[], values: readonly SignalValue[]): void {
    const { tracked } = this;
    const { device } = tracked;
    const { log, observer } = this.#context;
    this.#failuresInARow = 0;
    const wasKnown = !tracked.hasLostOrigin;
    const wasAvailable = tracked.error === undefined;
    if (this.isLost) {
      this.isLost = false;
      log.info(`${device.handle} is back`, device.providerId);
      void observer.arrived([device]);
    }
    tracked.take(values);
    if (!wasAvailable) this.#noteReturn(groups);
    if (!tracked.hasLostOrigin || !wasKnown) return;
    const reason = "its position lost its zero, by a restart or by lost counts";
    log.warn(`${device.handle} must be checked and re-armed: ${reason}`, device.providerId);
    observer.lost([device], reason);
  }

  /** A group whose own read failed keeps its rate, or it could fail again without a pause. */
  #noteReturn(read: readonly PollGroup[]): void {
    const skipped = [...read, ...this.#failedGroups];
    this.onReturn?.(this.groups.filter((group) => !skipped.includes(group)));
  }

  #noteFailure(groups: readonly PollGroup[], number: number, error: AdppError): void {
    const { tracked } = this;
    const { device } = tracked;
    const reason = `${error.code}: ${error.message}`;
    if (++this.#failuresInARow <= this.#context.toleratedFailures(device)) {
      // Its readings age meanwhile, as they do after a timeout.
      if (this.#failuresInARow === 1)
        this.#context.log.warn(`a read of ${device.handle} failed: ${reason}`, device.providerId);
      return;
    }
    this.#lastFailed = Math.max(this.#lastFailed, number);
    if (tracked.error === undefined) {
      this.#failedGroups = groups;
      this.#context.log.warn(`${device.handle} cannot be read: ${reason}`, device.providerId);
    }
    if (LOSSES.has(error.code) && !this.isLost) {
      this.isLost = true;
      this.#context.observer.lost([device], reason);
    }
    tracked.markUnavailable(reason);
  }
}
