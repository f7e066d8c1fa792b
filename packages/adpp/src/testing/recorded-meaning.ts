// What a message means in our model, worked out from protobuf's JSON rendering rather than bytes.
/* eslint-disable @typescript-eslint/no-explicit-any */
type Json = any;

const bare = (name: string | undefined) =>
  name?.replace(/^(CODE|QUALITY|STATE|CATEGORY)_/, "") ?? "UNSPECIFIED";
const typeOf = (name?: string) => name?.replace("VALUE_TYPE_", "").toLowerCase() ?? "unknown";
const time = (text?: string) => (text === undefined ? undefined : Date.parse(text));
const values = (map: Json = {}) =>
  Object.fromEntries(Object.entries(map).map(([key, json]) => [key, value(json)]));

function value(json: Json = {}) {
  const type = typeOf(json.type);
  const raw = json[`${type}_value`];
  if (raw === undefined) return { type: "unknown", value: undefined };
  return {
    type,
    value: type === "double" ? Number(raw) : type.endsWith("int64") ? BigInt(raw) : raw,
  };
}

const device = (json: Json) => ({
  id: json.device_id,
  providerName: json.provider_name,
  type: json.type_id,
  typeVersion: json.type_version,
  label: json.label,
  address: json.address,
  tags: json.tags ?? {},
});

function argument(json: Json) {
  const type = typeOf(json.type);
  const bound = (raw: Json) => (raw === undefined || type === "double" ? raw : BigInt(raw));
  return {
    name: json.name,
    type,
    unit: json.unit ?? "",
    description: json.description ?? "",
    required: json.required ?? false,
    min: bound(json[`min_${type}`]),
    max: bound(json[`max_${type}`]),
    allowedValues: json.allowed_values ?? [],
  };
}

const func = ({ policy = {}, ...json }: Json) => ({
  id: json.function_id,
  name: json.name,
  description: json.description ?? "",
  category: bare(policy.category),
  allowedModes: policy.allowed_modes ?? [],
  requiresLease: policy.requires_lease ?? false,
  safetyProfile: policy.safety_profile ?? "",
  minIntervalMs: policy.min_interval_ms ?? 0,
  idempotent: policy.is_idempotent ?? false,
  args: (json.args ?? []).map(argument),
  results: (json.results ?? []).map(argument),
});

const signal = (json: Json) => ({
  id: json.signal_id,
  name: json.name,
  description: json.description ?? "",
  type: typeOf(json.value_type),
  unit: json.unit ?? "",
  pollHintHz: json.poll_hint_hz ?? 0,
  staleAfterMs: json.stale_after_ms ?? 0,
});

const reading = (json: Json) => ({
  signalId: json.signal_id,
  value: value(json.value),
  timestamp: time(json.timestamp),
  quality: bare(json.quality),
  metadata: json.metadata ?? {},
});

const health = (json: Json) => ({
  state: bare(json.state),
  message: json.message ?? "",
  metrics: json.metrics ?? {},
});
const deviceHealth = (json: Json) => ({
  ...health(json),
  deviceId: json.device_id,
  lastSeen: time(json.last_seen),
});

type Bodies = Record<string, (json: Json) => object>;

const REQUESTS: Bodies = {
  hello: (json) => ({
    protocolVersion: json.protocol_version,
    clientName: json.client_name,
    clientVersion: json.client_version,
  }),
  wait_ready: (json) => ({ maxWaitMsHint: json.max_wait_ms_hint }),
  list_devices: (json) => ({ includeHealth: json.include_health ?? false }),
  describe_device: (json) => ({ deviceId: json.device_id ?? "" }),
  read_signals: (json) => ({
    deviceId: json.device_id,
    signalIds: json.signal_ids ?? [],
    minTimestamp: time(json.min_timestamp),
  }),
  call: (json) => ({
    deviceId: json.device_id ?? "",
    functionId: json.function_id ?? 0,
    functionName: json.function_name ?? "",
    args: values(json.args),
    idempotencyKey: json.idempotency_key ?? "",
    deadline: time(json.deadline),
  }),
  get_health: () => ({}),
};

const RESPONSES: Bodies = {
  hello: (json) => ({
    protocolVersion: json.protocol_version,
    name: json.provider_name,
    version: json.provider_version,
    metadata: json.metadata,
  }),
  wait_ready: (json) => ({ diagnostics: json.diagnostics }),
  list_devices: (json) => ({
    devices: json.devices.map(device),
    health: (json.device_health ?? []).map(deviceHealth),
  }),
  describe_device: (json) => ({
    ...device(json.device),
    signals: (json.capabilities.signals ?? []).map(signal),
    functions: json.capabilities.functions.map(func),
  }),
  read_signals: (json) => ({ deviceId: json.device_id, values: (json.values ?? []).map(reading) }),
  call: (json) => ({
    deviceId: json.device_id,
    results: values(json.results),
    operationId: json.operation_id ?? "",
  }),
  get_health: (json) => ({
    provider: health(json.provider),
    devices: json.devices.map(deviceHealth),
  }),
};

export function recordedMeaning(
  direction: "request" | "response",
  { request_id = 0, status, ...rest }: Json,
) {
  const [[key, json] = []] = Object.entries(rest);
  const operation = key?.replace(/_(.)/, (_, letter) => letter.toUpperCase());
  const payload = key && {
    operation,
    body: (direction === "request" ? REQUESTS : RESPONSES)[key]!(json),
  };
  const answer = status && {
    status: {
      code: bare(status.code),
      message: status.message ?? "",
      details: status.details ?? {},
    },
  };
  return { id: BigInt(request_id), ...answer, payload };
}
