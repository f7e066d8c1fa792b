// Integers, times, enums and values between our model and the generated code.
import Long from "long";
import type { anolis, google } from "../gen/pb.js";
import { UNKNOWN_VALUE, type Value } from "../model/values.js";

type WireValue = anolis.deviceprovider.v1.Value.$Properties;
type WireTime = google.protobuf.Timestamp.$Properties;

/** Converts both ways by name. A number that this version does not know reads as the first name. */
export interface EnumCodec<Name> {
  encode(name: Name): never;
  decode(number: number | null | undefined): Name;
}

export function enumCodec<Name extends string>(numbers: Record<Name, number>): EnumCodec<Name> {
  const names = Object.keys(numbers) as [Name, ...Name[]];
  const byNumber = new Map(names.map((name) => [numbers[name], name]));
  return {
    // Each generated enum is a type of its own, and `never` fits them all.
    encode: (name) => numbers[name] as never,
    decode: (number) => byNumber.get(number ?? 0) ?? names[0],
  };
}

export const valueType = enumCodec({
  unknown: 0,
  bool: 1,
  int64: 2,
  uint64: 3,
  double: 4,
  string: 5,
  bytes: 6,
});

/** protobufjs writes a raw bigint as 0, so every 64-bit field must pass through here. */
export function encodeInteger(value: bigint): Long | number {
  const small = Number(value);
  return Number.isSafeInteger(small) ? small : Long.fromBigInt(value, value > 0n);
}

export function decodeInteger(wire: Long | number): bigint {
  if (typeof wire === "number") return BigInt(wire);
  return wire.high === 0 ? BigInt(wire.low >>> 0) : wire.toBigInt();
}

export function encodeTime(epochMs: number | undefined): WireTime | undefined {
  if (epochMs === undefined) return undefined;
  if (!Number.isFinite(epochMs)) return { seconds: 0, nanos: -1 };
  const seconds = Math.floor(epochMs / 1000);
  return { seconds, nanos: Math.min(Math.round((epochMs - seconds * 1000) * 1e6), 999_999_999) };
}

const YEAR_1 = -62_135_596_800;
const YEAR_10000 = 253_402_300_800;

/** NaN for a time outside what google.protobuf.Timestamp allows. */
export function decodeTime(wire: WireTime | null | undefined): number | undefined {
  if (!wire) return undefined;
  const whole = wire.seconds ?? 0;
  const seconds = typeof whole === "number" ? whole : whole.toNumber();
  const nanos = wire.nanos ?? 0;
  const valid = seconds >= YEAR_1 && seconds < YEAR_10000 && nanos >= 0 && nanos < 1e9;
  return valid ? seconds * 1000 + nanos / 1e6 : NaN;
}

export function encodeValue(typed: Value): WireValue {
  const type = valueType.encode(typed.type);
  switch (typed.type) {
    case "bool":
      return { type, boolValue: typed.value };
    case "int64":
      return { type, int64Value: encodeInteger(typed.value) };
    case "uint64":
      return { type, uint64Value: encodeInteger(typed.value) };
    case "double":
      return { type, doubleValue: typed.value };
    case "string":
      return { type, stringValue: typed.value };
    case "bytes":
      return { type, bytesValue: typed.value };
    case "unknown":
      return {};
  }
}

export function decodeValue(wire: WireValue | null | undefined): Value {
  if (!wire) return UNKNOWN_VALUE;
  const type = valueType.decode(wire.type);
  switch (type) {
    case "bool":
      return isSet(wire.boolValue) ? { type, value: wire.boolValue } : UNKNOWN_VALUE;
    case "int64":
    case "uint64": {
      const integer = type === "int64" ? wire.int64Value : wire.uint64Value;
      return isSet(integer) ? { type, value: decodeInteger(integer) } : UNKNOWN_VALUE;
    }
    case "double":
      return isSet(wire.doubleValue) ? { type, value: wire.doubleValue } : UNKNOWN_VALUE;
    case "string":
      return isSet(wire.stringValue) ? { type, value: wire.stringValue } : UNKNOWN_VALUE;
    case "bytes":
      // Decoded bytes share memory with the whole chunk that they arrived in.
      return isSet(wire.bytesValue)
        ? { type, value: new Uint8Array(wire.bytesValue) }
        : UNKNOWN_VALUE;
    case "unknown":
      return UNKNOWN_VALUE;
  }
}

export function isSet<T>(field: T | null | undefined): field is T {
  return field !== null && field !== undefined;
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>> | null | undefined,
  convert: (value: From) => To,
): Record<string, To> {
  const converted: Record<string, To> = {};
  for (const key in record) {
    const value = convert(record[key] as From);
    // Assigning to this key would replace the prototype instead.
    if (key === "__proto__") Object.defineProperty(converted, key, { value, enumerable: true });
    else converted[key] = value;
  }
  return converted;
}
