import {
  type ApiAlarm,
  type ApiArgument,
  type ApiCapabilities,
  type ApiDevice,
  type ApiDeviceState,
  type ApiEvent,
  type ApiStopReport,
  type ApiValue,
  stringifyJson,
} from "@bowler-sdk/server";
import { printable, table } from "../../table.js";
import { localTime } from "../../time-flags.js";

const MAX_VALUE_WIDTH = 60;

export function titled(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return table([head, ...rows.map((row) => row.map(printable))]);
}

function renderValue(value: ApiValue): string {
  switch (value.type) {
    case "double":
      return value.double === null ? "no number" : String(value.double);
    case "int64":
      return String(value.int64);
    case "uint64":
      return String(value.uint64);
    case "bool":
      return String(value.bool);
    case "string":
      return value.string;
    case "bytes":
      return "size" in value ? `${String(value.size)} bytes` : value.base64;
    case "unknown":
      return "unknown";
  }
}

export function renderDevices(devices: readonly ApiDevice[]): string {
  return titled(
    ["DEVICE", "TYPE", "NAME"],
    devices.map((device) => [
      `${device.provider_id}/${device.device_id}`,
      device.type,
      device.display_name,
    ]),
  );
}

export function renderCapabilities({ signals, functions }: ApiCapabilities): string {
  const signalRows = signals.map((signal) => [
    signal.signal_id,
    signal.value_type,
    signal.unit ?? "",
    signal.label,
  ]);
  const functionRows = functions.map(({ name, category, args }) => [
    name,
    category,
    Object.entries(args).map(renderArgument).join(" "),
  ]);
  return [
    titled(["SIGNAL", "TYPE", "UNIT", "NAME"], signalRows),
    titled(["FUNCTION", "CATEGORY", "ARGUMENTS"], functionRows),
  ].join("\n\n");
}

function renderArgument([name, { type, required, min, max, unit, allowed_values }]: [
  string,
  ApiArgument,
]): string {
  const range = (min ?? max) === undefined ? "" : `${min ?? ""}..${max ?? ""}`;
  const text = `${name}=<${[allowed_values?.join("|") ?? type, range, unit].filter(Boolean).join(" ")}>`;
  return required ? text : `[${text}]`;
}

export function renderState(devices: readonly ApiDeviceState[]): string {
  const rows = devices.flatMap(({ provider_id, device_id, quality, values }) => {
    const handle = `${provider_id}/${device_id}`;
    if (values.length === 0) return [[handle, "", "", quality]];
    return values.map((reading) => {
      const text = renderValue(withoutNoise(reading.value));
      const value = text.length > MAX_VALUE_WIDTH ? `${text.slice(0, MAX_VALUE_WIDTH - 1)}…` : text;
      return [handle, reading.signal_id, value, reading.quality, `${reading.age_ms} ms`];
    });
  });
  return titled(["DEVICE", "SIGNAL", "VALUE", "QUALITY", "AGE"], rows);
}

/** Arithmetic makes 229.99999999999997 of 230. A huge number may be a time or a count, and stays. */
function withoutNoise(value: ApiValue): ApiValue {
  if (value.type !== "double" || value.double === null || Math.abs(value.double) >= 1e9)
    return value;
  return { ...value, double: Number(value.double.toPrecision(12)) };
}

export function renderResults(results: Readonly<Record<string, ApiValue>>): string {
  const rows = Object.entries(results).map(([name, value]) => [name, renderValue(value)]);
  return rows.length === 0 ? "OK" : titled(["RESULT", "VALUE"], rows);
}

export function renderEvent({ event, data }: ApiEvent): string {
  const { timestamp_ms, provider_id, device_id, signal_id, ...rest } = data;
  const time = new Date(Number(timestamp_ms)).toTimeString().slice(0, 8);
  const subject = [provider_id, device_id, signal_id]
    .filter((part) => typeof part === "string")
    .join("/");
  const details =
    event === "state_update"
      ? `${renderValue(rest.value as ApiValue)}  ${String(rest.quality)}`
      : Object.entries(rest)
          .map(([key, value]) => `${key}=${stringifyJson(value)}`)
          .join(" ");
  return printable(`${time}  ${event.padEnd(22)}  ${subject.padEnd(36)}  ${details}`);
}

export function renderStop({ actions, uncovered_functions, latch_saved }: ApiStopReport): string {
  const rows = [
    ...actions.map((action) => [`${action.device_handle}/${action.function}`, outcomeOf(action)]),
    ...uncovered_functions.map((name) => [name, "UNCOVERED: nothing makes it safe"]),
  ];
  const headline = `Stop latched${latch_saved ? "" : ", but not saved: a restart would clear it"}`;
  return rows.length === 0 ? headline : `${headline}\n${titled(["FUNCTION", "OUTCOME"], rows)}`;
}

function outcomeOf({ success, unverified, error = "" }: ApiStopReport["actions"][number]): string {
  if (!success) return `FAILED: ${error}`;
  return unverified === undefined ? "confirmed" : `UNVERIFIED: ${unverified}`;
}

export function renderAlarms(alarms: readonly ApiAlarm[]): string {
  if (alarms.length === 0) return "No alarms";
  const rows = alarms.map((alarm) => {
    const { id, active, acknowledged, holding, message, raised_at_epoch_ms: at } = alarm;
    const state = active ? "ACTIVE" : (alarm.quality ?? "OK") === "OK" ? "clear" : "unknown";
    if (!active && acknowledged) return [id, state];
    const raised = at === null ? "" : localTime(at);
    return [
      id,
      holding ? `${state}, holding` : state,
      acknowledged ? "yes" : "NO",
      raised,
      message,
    ];
  });
  return titled(["ALARM", "STATE", "ACKNOWLEDGED", "RAISED", "MESSAGE"], rows);
}
