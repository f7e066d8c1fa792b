// Which functions the rules may call, and with what.
import { isSafeStateFunction } from "../model/messages.js";
import type { ArgSpec, CallRequest, DeviceDescription, FunctionSpec } from "../model/messages.js";
import { toValue, UNKNOWN_VALUE, type Value } from "../model/values.js";
import { some, type RuleContext } from "./rule.js";

export interface Target {
  readonly device: DeviceDescription;
  readonly spec: FunctionSpec;
  readonly label: string;
  /** A request that should be accepted. */
  readonly valid: CallRequest;
}

function targetsOf(device: DeviceDescription): Target[] {
  return device.functions.map((spec) => {
    const required = spec.args.filter((arg) => arg.required);
    const valid = { deviceId: device.id, functionId: spec.id, args: validArguments(required) };
    return { device, spec, label: `${device.id}.${spec.name}`, valid };
  });
}

/**
 * The cases that `pick` makes of the functions that may be called. Even an invalid call counts as
 * actuating, since the provider under test may fail to refuse it.
 */
export function cases<T>(
  context: RuleContext,
  what: string,
  pick: (target: Target) => T[],
): readonly T[] {
  const all = context.callable.flatMap(targetsOf);
  const allowed = all.filter(({ spec }) => context.actuate || spec.category === "READ");
  const whyNone =
    all.flatMap(pick).length > 0
      ? `every function ${what} may actuate, which was not allowed`
      : `there is no function ${what}`;
  return some(allowed.flatMap(pick), whyNone);
}

export function validArguments(args: readonly ArgSpec[]): Record<string, Value> {
  return Object.fromEntries(args.map((arg) => [arg.name, smallValue(arg)]));
}

export interface BadCall {
  /** The function, and what is wrong with the call. */
  readonly label: string;
  readonly request: CallRequest;
}

/** A call for each value from `bad` in place of an argument. Undefined leaves the argument out. */
export function withBadArguments(
  { spec, label, valid }: Target,
  bad: (arg: ArgSpec) => (Value | undefined)[],
): BadCall[] {
  return spec.args.flatMap((arg) => {
    const { name } = arg;
    const others = Object.entries(valid.args ?? {}).filter(([key]) => key !== name);
    return bad(arg).map((value) => ({
      label: `${label} ${value ? `with ${name} = ${String(value.value)}` : `without ${name}`}`,
      request: { ...valid, args: Object.fromEntries(value ? [...others, [name, value]] : others) },
    }));
  });
}

export function wrongType({ type }: ArgSpec): Value {
  return type === "string" ? { type: "bool", value: false } : { type: "string", value: "text" };
}

/** Values just beyond each bound, where the type can hold one. */
export function beyondBounds({ type, min, max }: ArgSpec): Value[] {
  const past = (bound: number | bigint | undefined, way: 1 | -1): Value[] => {
    if (bound === undefined) return [];
    const plain =
      typeof bound === "bigint"
        ? bound + BigInt(way)
        : bound + way * Math.max(Math.abs(bound) / 1000, 0.001);
    const value = Number.isFinite(Number(plain)) ? toValue(type, plain) : undefined;
    return value ? [value] : [];
  };
  return [...past(min, -1), ...past(max, 1)];
}

export function safeCallsOf(device: DeviceDescription): Target[] {
  return targetsOf(device).filter(({ spec }) => isSafeStateFunction(spec));
}

export function isDriving({ spec }: Target): boolean {
  return spec.category !== "READ" && spec.category !== "CONFIG" && !isSafeStateFunction(spec);
}

export function drivingCallsOf(device: DeviceDescription): Target[] {
  return targetsOf(device).filter(isDriving);
}

/** A value just large enough to show on an output: a tenth of the way from zero to a bound. */
function smallValue({ type, min, max, allowedValues }: ArgSpec): Value {
  if (type === "bool") return { type, value: true };
  if (type === "string") return { type, value: allowedValues.at(-1) ?? "test" };
  if (type === "bytes") return { type, value: Uint8Array.of(0) };
  const [low, high] = [Number(min ?? -Infinity), Number(max ?? Infinity)];
  const rest = Math.min(Math.max(0, low), high);
  const room = high > rest ? high - rest : low - rest;
  const step = Math.sign(room) * (Math.abs(room) > 1e6 ? 1 : Math.abs(room) / 10);
  const whole = Math.sign(step) * Math.ceil(Math.abs(step));
  const plain =
    type === "double" ? rest + step : BigInt(low > 0 ? (min ?? 0) : rest) + BigInt(whole);
  return toValue(type, plain) ?? UNKNOWN_VALUE;
}
