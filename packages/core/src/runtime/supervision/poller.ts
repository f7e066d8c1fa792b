import type { AdppError, HealthReport, ReadRequest, SignalValue } from "@bowler-sdk/adpp";
import { CATCH_UP_MS, every } from "../../base/clock.js";
import type { Device } from "../../model/device.js";
import type { PollTiming, TrackedDevice } from "../state/tracked-device.js";
import type { ProviderContext } from "./context.js";
import type { Dispatcher } from "./dispatcher.js";
import type { Query } from "./query.js";

/** Answers to a read which mean that the device itself is gone, rather than that one read failed. */
const LOSSES = new Set(["UNAVAILABLE", "DEADLINE_EXCEEDED", "NOT_FOUND"]);

interface Target {
  readonly tracked: TrackedDevice;
  readonly request: ReadRequest;
  /** Signals to ask for separately, if the device's default ones leave them out. */
  readonly needed: readonly string[];
  /** The polls that are due, the one under way included. */
  duePolls: number;
  isLost: boolean;
  /** Reads are numbered, since their replies may pass each other. */
  sent: number;
  applied: number;
}

interface PollerOptions {
  readonly providerId: string;
  readonly context: ProviderContext;
  readonly dispatcher: Dispatcher;
  readonly pollTiming: PollTiming;
  readonly onHealth: () => void;
}

/** Keeps the state cache up to date with one provider's readings and health. */
export class Poller {
  /** The provider's latest answer to GetHealth. */
  health: HealthReport | undefined;
  readonly #options: PollerOptions;
  #tracked = new Map<string, TrackedDevice>();
  #targets = new Map<Device, Target>();
  #timers: (() => void)[] | undefined;
  #healthCheck: "untried" | "supported" | "asking" | "unsupported" = "untried";
  #lastCycleMs = Infinity;

  constructor(options: PollerOptions) {
    this.#options = options;
  }

  follow(devices: readonly TrackedDevice[]): void {
    this.#tracked = new Map(devices.map((tracked) => [tracked.device.id, tracked]));
    const targets = new Map<Device, Target>();
    for (const tracked of devices) {
      const { device } = tracked;
      if (device.signals.length === 0) tracked.markAvailable();
      else targets.set(device, this.#targets.get(device) ?? this.#newTarget(tracked));
    }
    this.#targets = targets;
  }

  /** Reads every device once, and keeps polling from then on. */
  async prime(): Promise<void> {
    const { context, pollTiming, dispatcher } = this.#options;
    const { clock, config } = context;
    const began = clock.now();
    const isFirst = !this.#timers;
    const timers = (this.#timers ??= []);
    this.#askHealth();
    await Promise.all(
      [...this.#targets.values()].map(
        (target) => new Promise<void>((done) => dispatcher.poll(() => this.#pollOf(target, done))),
      ),
    );
    if (!isFirst || timers !== this.#timers) return;
    this.#noteCycle(clock.now() - began);
    timers.push(every(clock, config.health.interval_ms, () => this.#askHealth()));
    if (context.polls)
      timers.push(every(clock, pollTiming.intervalMs, (periods) => this.#poll(periods)));
  }

  /** The read that follows a call, for the dispatcher to send. It calls `done` however it goes. */
  readBack(device: Device, done: () => void): Query | undefined {
    const target = this.#timers && this.#targets.get(device);
    return target && this.#read(target, "on arrival", done);
  }

  stop(): void {
    for (const cancel of this.#timers ?? []) cancel();
    this.#timers = undefined;
    this.#targets.clear();
  }

  #newTarget(tracked: TrackedDevice): Target {
    const { id: deviceId, signals } = tracked.device;
    const needed = this.#options.context.signalsNeeded(tracked.device);
    const hinted = signals.filter(({ pollHintHz }) => pollHintHz > 0).map(({ id }) => id);
    // An empty list asks for the device's default signals, so nothing may be added to one.
    const signalIds = hinted.length > 0 ? [...new Set([...hinted, ...needed])] : [];
    const request = { deviceId, signalIds };
    return {
      tracked,
      request,
      needed: hinted.length > 0 ? [] : needed,
      duePolls: 0,
      isLost: false,
      sent: 0,
      applied: 0,
    };
  }

  /**
   * A device whose last poll is still out is passed over, so a slow provider gets no backlog. Only
   * at intervals of a few milliseconds are missed polls made up for, or the rate could not be held.
   */
  #poll(periods: number): void {
    const { context, pollTiming } = this.#options;
    const began = context.clock.now();
    const maxDue = Math.max(1, Math.floor(CATCH_UP_MS / pollTiming.intervalMs));
    const noteCycle = (): void => this.#noteCycle(context.clock.now() - began);
    let left = this.#targets.size;
    for (const target of this.#targets.values()) {
      const isLast = --left === 0;
      const isPolling = target.duePolls > 0;
      target.duePolls = Math.min(target.duePolls + periods, maxDue);
      if (!isPolling) this.#queuePoll(target, isLast ? noteCycle : undefined);
    }
  }

  #queuePoll(target: Target, onRead?: () => void): void {
    this.#options.dispatcher.poll(() =>
      this.#pollOf(target, () => {
        onRead?.();
        if (--target.duePolls > 0) this.#queuePoll(target);
      }),
    );
  }

  /** The shorter of the last two, so that one freeze does not pass for the provider's own pace. */
  #noteCycle(tookMs: number): void {
    this.#options.pollTiming.cycleMs = Math.min(tookMs, this.#lastCycleMs);
    this.#lastCycleMs = tookMs;
  }

  #pollOf(target: Target, done: () => void): Query {
    const readRest = (values?: readonly SignalValue[]): void => {
      if (values) this.#readNeeded(target, values, done);
      else done();
    };
    return this.#read(target, "when sent", target.needed.length > 0 ? readRest : done);
  }

  /** If this read fails, the signals turn stale, which the stop chain notices. */
  #readNeeded(target: Target, got: readonly SignalValue[], done: () => void): void {
    const signalIds = target.needed.filter((id) => !got.some(({ signalId }) => signalId === id));
    if (signalIds.length === 0) return done();
    const read: Query<{ values: readonly SignalValue[] }> = {
      send: (client) => client.readSignals({ ...target.request, signalIds }),
      succeed: ({ values }) => {
        if (this.#isCurrent(target) && target.tracked.error === undefined)
          target.tracked.take(values);
        done();
      },
      fail: () => done(),
    };
    this.#options.dispatcher.query(read);
  }

  /** A read-back may wait in the provider for its call, and is then newer than polls sent since. */
  #read(
    target: Target,
    numbered: "when sent" | "on arrival",
    done: (values?: readonly SignalValue[]) => void,
  ): Query<{ values: readonly SignalValue[] }> {
    let number: number | undefined;
    const isNews = (): boolean => {
      number ??= ++target.sent;
      if (number < target.applied) return false;
      target.applied = number;
      return this.#isCurrent(target);
    };
    return {
      send: (client) => {
        if (numbered === "when sent") number = ++target.sent;
        return client.readSignals(target.request);
      },
      succeed: ({ values }) => {
        if (isNews()) this.#noteValues(target, values);
        done(values);
      },
      fail: (error) => {
        // After a timeout the readings turn stale by themselves, and the supervisor sees a dead link.
        const isAnswer = error.isStatus || error.code === "MALFORMED_MESSAGE";
        // A loss counts even if a later read has passed it, since a provider may say it only once.
        const isLoss = LOSSES.has(error.code) && this.#isCurrent(target);
        if (isAnswer && (isNews() || isLoss)) this.#noteFailure(target, error);
        done();
      },
    };
  }

  #isCurrent(target: Target): boolean {
    return this.#targets.get(target.tracked.device) === target;
  }

  #noteValues(target: Target, values: readonly SignalValue[]): void {
    const { providerId, context } = this.#options;
    const { tracked } = target;
    const wasKnown = !tracked.hasLostOrigin;
    if (target.isLost) this.#noteReturn(target);
    tracked.take(values);
    const isKnown = !tracked.hasLostOrigin;
    if (isKnown || !wasKnown) return;
    const reason = "a restart made its position unknown";
    context.log.warn(
      `${tracked.device.handle} must be checked and re-armed: ${reason}`,
      providerId,
    );
    context.observer.lost([tracked.device], reason);
  }

  #noteReturn(target: Target): void {
    const { providerId, context } = this.#options;
    const { device } = target.tracked;
    target.isLost = false;
    context.log.info(`${device.handle} is back`, providerId);
    void context.observer.arrived([device]);
  }

  #noteFailure(target: Target, error: AdppError): void {
    const { providerId, context } = this.#options;
    const { tracked } = target;
    const reason = `${error.code}: ${error.message}`;
    if (tracked.error === undefined) {
      context.log.warn(`${tracked.device.handle} cannot be read: ${reason}`, providerId);
    }
    if (LOSSES.has(error.code) && !target.isLost) {
      target.isLost = true;
      context.observer.lost([tracked.device], reason);
    }
    tracked.markUnavailable(reason);
  }

  #askHealth(): void {
    const before = this.#healthCheck;
    if (before === "asking" || before === "unsupported") return;
    this.#healthCheck = "asking";
    this.#options.dispatcher.poll(() => ({
      send: (client) => client.getHealth(),
      succeed: (report) => {
        this.health = report;
        this.#healthCheck = "supported";
        for (const health of report.devices) {
          const tracked = this.#tracked.get(health.deviceId);
          if (tracked) tracked.reported = health;
        }
        this.#options.onHealth();
      },
      fail: ({ code }) => {
        // Older runtimes never ask, so an old provider may not even refuse.
        const ignoresIt = code === "TIMEOUT" && before === "untried";
        this.#healthCheck = code === "UNIMPLEMENTED" || ignoresIt ? "unsupported" : before;
      },
    }));
  }
}
