// Devices, their capabilities and their health between our model and the generated code.
import type { anolis } from "../gen/pb.js";
import type {
  ArgSpec,
  DeviceHealth,
  DeviceInfo,
  FunctionSpec,
  ProviderHealth,
  SignalSpec,
} from "../model/messages.js";
import {
  decodeInteger,
  decodeTime,
  encodeInteger,
  encodeTime,
  enumCodec,
  isSet,
  valueType,
} from "./scalars.js";

type WireArg = anolis.deviceprovider.v1.ArgSpec.$Properties;
type WireDevice = anolis.deviceprovider.v1.Device.$Properties;
type WireDeviceHealth = anolis.deviceprovider.v1.DeviceHealth.$Properties;
type WireFunction = anolis.deviceprovider.v1.FunctionSpec.$Properties;
type WireProviderHealth = anolis.deviceprovider.v1.ProviderHealth.$Properties;
type WireSignal = anolis.deviceprovider.v1.SignalSpec.$Properties;

const category = enumCodec({ UNSPECIFIED: 0, READ: 1, CONFIG: 2, ACTUATE: 3 });
const providerState = enumCodec({ UNSPECIFIED: 0, OK: 1, DEGRADED: 2, FAULT: 3 });
const deviceState = enumCodec({ UNSPECIFIED: 0, OK: 1, STALE: 2, UNREACHABLE: 3, FAULT: 4 });

export function encodeDevice(device: DeviceInfo): WireDevice {
  const { id, providerName, type, typeVersion, label, address, tags } = device;
  return { deviceId: id, providerName, typeId: type, typeVersion, label, address, tags };
}

export function decodeDevice(wire: WireDevice): DeviceInfo {
  return {
    id: wire.deviceId ?? "",
    providerName: wire.providerName ?? "",
    type: wire.typeId ?? "",
    typeVersion: wire.typeVersion ?? "",
    label: wire.label ?? "",
    address: wire.address ?? "",
    tags: wire.tags ?? {},
  };
}

export function encodeSignal({ id, type, ...rest }: SignalSpec): WireSignal {
  return { ...rest, signalId: id, valueType: valueType.encode(type) };
}

export function decodeSignal(wire: WireSignal): SignalSpec {
  return {
    id: wire.signalId ?? "",
    name: wire.name ?? "",
    description: wire.description ?? "",
    type: valueType.decode(wire.valueType),
    unit: wire.unit ?? "",
    pollHintHz: wire.pollHintHz ?? 0,
    staleAfterMs: wire.staleAfterMs ?? 0,
  };
}

export function encodeFunction(spec: FunctionSpec): WireFunction {
  return {
    functionId: spec.id,
    name: spec.name,
    description: spec.description,
    policy: {
      category: category.encode(spec.category),
      allowedModes: [...spec.allowedModes],
      requiresLease: spec.requiresLease,
      safetyProfile: spec.safetyProfile,
      minIntervalMs: spec.minIntervalMs,
      isIdempotent: spec.idempotent,
    },
    args: spec.args.map(encodeArg),
    results: spec.results.map(encodeArg),
  };
}

export function decodeFunction(wire: WireFunction): FunctionSpec {
  const policy = wire.policy ?? {};
  return {
    id: wire.functionId ?? 0,
    name: wire.name ?? "",
    description: wire.description ?? "",
    category: category.decode(policy.category),
    allowedModes: policy.allowedModes ?? [],
    requiresLease: policy.requiresLease ?? false,
    safetyProfile: policy.safetyProfile ?? "",
    minIntervalMs: policy.minIntervalMs ?? 0,
    idempotent: policy.isIdempotent ?? false,
    args: wire.args?.map(decodeArg) ?? [],
    results: wire.results?.map(decodeArg) ?? [],
  };
}

/** Each numeric type has a pair of bounds of its own, and only that pair counts. */
const BOUND_FIELDS = {
  double: ["minDouble", "maxDouble"],
  int64: ["minInt64", "maxInt64"],
  uint64: ["minUint64", "maxUint64"],
} as const;

function boundFields(
  type: ArgSpec["type"],
): (typeof BOUND_FIELDS)[keyof typeof BOUND_FIELDS] | undefined {
  return type === "double" || type === "int64" || type === "uint64"
    ? BOUND_FIELDS[type]
    : undefined;
}

function encodeArg({ type, min, max, allowedValues, ...rest }: ArgSpec): WireArg {
  const wire = { ...rest, type: valueType.encode(type), allowedValues: [...allowedValues] };
  const fields = boundFields(type);
  if (!fields) return wire;
  const [low, high] = [min, max].map((bound) =>
    typeof bound === "bigint" ? encodeInteger(bound) : bound,
  );
  return { ...wire, [fields[0]]: low, [fields[1]]: high };
}

function decodeArg(wire: WireArg): ArgSpec {
  const type = valueType.decode(wire.type);
  const [min, max] = (boundFields(type) ?? []).map((field) => {
    const bound = wire[field];
    if (!isSet(bound)) return undefined;
    return type === "double" ? Number(bound) : decodeInteger(bound);
  });
  return {
    name: wire.name ?? "",
    type,
    unit: wire.unit ?? "",
    description: wire.description ?? "",
    required: wire.required ?? false,
    min,
    max,
    allowedValues: wire.allowedValues ?? [],
  };
}

export function encodeProviderHealth(health: ProviderHealth): WireProviderHealth {
  return { ...health, state: providerState.encode(health.state) };
}

export function decodeProviderHealth(wire: WireProviderHealth): ProviderHealth {
  return {
    state: providerState.decode(wire.state),
    message: wire.message ?? "",
    metrics: wire.metrics ?? {},
  };
}

export function encodeDeviceHealth(health: DeviceHealth): WireDeviceHealth {
  const { state, lastSeen } = health;
  return { ...health, state: deviceState.encode(state), lastSeen: encodeTime(lastSeen) };
}

export function decodeDeviceHealth(wire: WireDeviceHealth): DeviceHealth {
  return {
    deviceId: wire.deviceId ?? "",
    state: deviceState.decode(wire.state),
    message: wire.message ?? "",
    lastSeen: decodeTime(wire.lastSeen),
    metrics: wire.metrics ?? {},
  };
}
