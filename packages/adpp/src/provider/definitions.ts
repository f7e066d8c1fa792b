// What the author of a provider writes.
import type { DeviceHealth, Labels, ProviderHealth } from "../model/messages.js";
import type { ValueType, ValueTypes } from "../model/values.js";

export type Awaitable<T> = T | Promise<T>;

/** What a signal's `read` returns when it has more to say than the value, such as its age. */
export interface Measurement<T> {
  /** Undefined if there is none yet; the quality is then `UNKNOWN`. */
  readonly value: T | undefined;
  /** How long ago it was measured, for a cached value. A step of the wall clock cannot upset it. */
  readonly ageMs?: number;
  /** When it was measured, in milliseconds since the Unix epoch. Now, less `ageMs`, by default. */
  readonly timestamp?: number;
  /** `OK` by default, or `STALE` once it is older than the signal or the client allows. */
  readonly quality?: "OK" | "STALE" | "FAULT" | "UNKNOWN";
  readonly metadata?: Labels;
}

/** What a signal's `read` and a device's `refresh` are told about the request. */
export interface ReadContext {
  /** The client would like values measured at or after this time: skip a cache that is older. */
  readonly minTimestamp: number | undefined;
  /** The signals that the request asks for, so that `refresh` need fetch no others. */
  readonly signalIds?: readonly string[];
}

/** A signal of the ADPP type `Type`, whose `read` gives a `Plain` JavaScript value. */
export interface TypedSignalDefinition<Type extends ValueType, Plain> {
  readonly type: Type;
  /** A name for people. The signal's id by default. */
  readonly name?: string;
  readonly description?: string;
  readonly unit?: string;
  /** Whether a read that names no signals includes it. True by default. */
  readonly default?: boolean;
  /**
   * A runtime polls the signal if this is above 0. By default 1 for a default signal, else 0. In a
   * provider plugin, a signal that gives it is polled at this rate, and others at the poll interval.
   */
  readonly pollHintHz?: number;
  /** The age beyond which a value no longer counts as OK. */
  readonly staleAfterMs?: number;
  /**
   * An `AdppError` fails the whole read. Any other error marks this signal `FAULT`, and so does a
   * value that is too large for the reply's frame of 1 MiB.
   */
  read(
    context: ReadContext,
  ): Plain | Measurement<Plain> | undefined | Promise<Plain | Measurement<Plain> | undefined>;
}

/**
 * A signal as a provider's author declares it: its type, and how to read it. The `read` of an
 * integer type may give a bigint or a safe integer.
 */
export type SignalDefinition = {
  [T in ValueType]: TypedSignalDefinition<
    T,
    T extends "int64" | "uint64" ? bigint | number : ValueTypes[T]
  >;
}[ValueType];

/**
 * One argument or result of a function. A call whose argument does not fit is refused before the
 * handler runs.
 */
export interface ArgDefinition {
  readonly type: ValueType;
  readonly description?: string;
  readonly unit?: string;
  /** False by default. */
  readonly optional?: boolean;
  /** Inclusive bounds, for the numeric types. */
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  /** The only values that a string may take. */
  readonly allowedValues?: readonly string[];
}

/** The arguments or the results of a function, by name. */
export type ArgDefinitions = Readonly<Record<string, ArgDefinition>>;

/** The checked arguments that a handler receives. */
export type ArgValues<Args> = {
  readonly [Name in keyof Args]: Args[Name] extends infer Arg
    ? | (Arg extends { readonly allowedValues: readonly (infer Choice)[] }
          ? Choice
          : Arg extends { readonly type: infer T extends ValueType }
            ? ValueTypes[T]
            : never)
      | ("optional" extends keyof Arg ? (true extends Arg["optional"] ? undefined : never) : never)
    : never;
};

/** What a function's `run` is given beside its arguments. */
export interface CallContext {
  /** Aborts when the device is made safe or the call's deadline passes: stop driving outputs. */
  readonly signal: AbortSignal;
}

/** A function as a provider's author declares it: its arguments, its rules and its handler. */
export interface FunctionDefinition<Args = ArgDefinitions> {
  /** By default its position among the device's functions, from 1. */
  readonly id?: number;
  readonly description?: string;
  /** `ACTUATE` by default. Only `READ` functions may be called during an emergency stop. */
  readonly category?: "READ" | "CONFIG" | "ACTUATE";
  /** The runtime modes in which it may be called. All by default. */
  readonly allowedModes?: readonly string[];
  /** Whether a runtime refuses a caller that holds no lease on the device. False by default. */
  readonly requiresLease?: boolean;
  /** The least time between two calls, in milliseconds, which a runtime enforces. 0 by default. */
  readonly minIntervalMs?: number;
  /** True for a setpoint: in a flood, a runtime may skip a call that a later one replaces. */
  readonly idempotent?: boolean;
  readonly args?: Args & ArgDefinitions;
  readonly results?: ArgDefinitions;
  /** Returns the declared results by name, if there are any. Calls to one device never overlap. */
  run(args: ArgValues<Args>, context: CallContext): unknown;
}

/** A device as a provider's author declares it. {@link defineDevice} infers its handlers' types. */
export interface DeviceDefinition<Functions = Record<string, ArgDefinitions>> {
  readonly id: string;
  /** The kind of device, such as `acme.heater`. */
  readonly type: string;
  /** `1` by default. Change it when the signals or functions change. */
  readonly typeVersion?: string;
  readonly label?: string;
  readonly address?: string;
  readonly tags?: Labels;
  /**
   * Any name for the serial port, bus or socket that it uses. The reads, calls and safe states of all
   * devices with that name run one at a time, and a safe state goes ahead of whatever waits.
   */
  readonly port?: string;
  /** Starts all its `read`s at once, for signals that share nothing. By default they take turns. */
  readonly concurrentReads?: boolean;
  readonly signals?: Readonly<Record<string, SignalDefinition>>;
  readonly functions?: { readonly [Name in keyof Functions]: FunctionDefinition<Functions[Name]> };
  /** Runs once before each read, to fetch all signals together. If it throws, the read fails. */
  refresh?(context: ReadContext): unknown;
  /**
   * Puts the outputs in their safe state. It is offered as the function `safe_state`, and also runs
   * when the client goes away. It does not wait for a running call, and runs again after one. If it
   * cannot see whether it took effect, it returns `{ unverified: "why not" }` for the stop's report.
   */
  safeState?(): unknown;
  /**
   * The id of the function `safe_state`. By default it is one above the highest of the others, so
   * give it when you add a function to a device that is already called by id.
   */
  readonly safeStateId?: number;
  /** Overrides the health that follows from the device's latest read. */
  health?(): Partial<Pick<DeviceHealth, "state" | "message" | "metrics">> | undefined;
}

/**
 * A provider's devices and its start-up and shutdown steps, for {@link serveStdio} or {@link
 * createProvider}.
 */
export interface ProviderDefinition {
  readonly name: string;
  readonly version: string;
  /** Give a function if the devices can change: it is asked at each request. A frozen list that it gives again costs no comparison. */
  readonly devices: readonly DeviceDefinition[] | (() => readonly DeviceDefinition[]);
  /** Added to the metadata of the Hello. */
  readonly metadata?: Labels;
  /** Slow start-up work. It runs once, and nothing but Hello is answered before it is done. */
  ready?(): unknown;
  /** Answers `--check-config PATH`: throw if the file is not valid. It must touch no hardware. */
  checkConfig?(path: string): unknown;
  /** Added to the answer to WaitReady. */
  diagnostics?(): Labels;
  /** Overrides the health that follows from the devices' own. */
  health?(): Partial<ProviderHealth> | undefined;
  /** Releases the hardware, after the devices have been made safe for the last time. */
  close?(): unknown;
}

/**
 * Declares a device, inferring the argument types of its handlers.
 *
 * @example
 * ```ts
 * import { defineDevice } from "bowler-sdk/adpp";
 *
 * let isOn = false;
 * const lamp = defineDevice({
 *   id: "lamp",
 *   type: "acme.lamp",
 *   signals: { on: { type: "bool", read: () => isOn } },
 *   functions: { set: { args: { on: { type: "bool" } }, run: ({ on }) => (isOn = on) } },
 *   safeState: () => (isOn = false),
 * });
 * ```
 */
export function defineDevice<const Functions>(
  device: DeviceDefinition<Functions>,
): DeviceDefinition {
  return device;
}
