// A machine in Prometheus' text format. It is made line by line, so that it can be sent in slices.
import { version, type Losses, type Runtime } from "@bowler-sdk/core";

type Labels = Readonly<Record<string, string>>;
type Point = readonly [labels: Labels, value: number | bigint | boolean];

const MODES = ["IDLE", "MANUAL", "AUTO", "FAULT"];
const CHAIN_STATES = ["none", "clear", "in_force", "unknown"];

export function* metricLines(runtime: Runtime): Generator<string> {
  yield* machineLines(runtime);
  yield* providerLines(runtime);
  yield* alarmLines(runtime);
  yield* dataLines(runtime);
  yield* deviceLines(runtime);
}

function* machineLines(runtime: Runtime): Generator<string> {
  const { latch, stopChain, disarmed } = runtime.safety();
  const { name } = runtime.config.runtime;
  yield* family("machine_info", "The machine's name, and the version of the SDK.", [
    [{ name, version }, 1],
  ]);
  yield* family(
    "mode",
    "1 for the mode that the machine is in.",
    oneOf("mode", MODES, runtime.mode),
  );
  yield* family("stop_latched", "1 while the emergency stop is latched.", [
    [{}, latch !== undefined],
  ]);
  yield* family(
    "stop_chain",
    "1 for the state that the hardware stop is in.",
    oneOf("state", CHAIN_STATES, stopChain.state),
  );
  yield* family("devices_disarmed", "How many devices were lost, and await re-arming.", [
    [{}, disarmed.length],
  ]);
}

function* providerLines(runtime: Runtime): Generator<string> {
  const providers = runtime.providers();
  yield* family(
    "provider_up",
    "1 while the provider runs and answers.",
    providers.map(({ id, available, responsive }) => [{ provider: id }, available && responsive]),
  );
  yield* family(
    "provider_restarts_total",
    "How often the provider has come back.",
    providers.map(({ id, restarts }) => [{ provider: id }, restarts]),
  );
}

function* alarmLines(runtime: Runtime): Generator<string> {
  const alarms = runtime.alarms.list();
  yield* family(
    "alarm_active",
    "1 while the cause of the alarm is there.",
    alarms.map(({ id, active }) => [{ alarm: id }, active]),
  );
  yield* family(
    "alarm_unacknowledged",
    "1 from when the alarm is raised until somebody acknowledges it.",
    alarms.map(({ id, acknowledged }) => [{ alarm: id }, !acknowledged]),
  );
}

function* dataLines({ data, history, runs: { current } }: Runtime): Generator<string> {
  const stores: [string, Losses][] = [["recordings", data.losses()]];
  if (history) stores.push(["history", history.losses()]);
  yield* family(
    "recording_failing",
    "1 while samples are being lost.",
    stores.map(([store, { isFailing }]) => [{ store }, isFailing]),
  );
  yield* family(
    "recording_dropped_samples_total",
    "The samples that a full or slow disk has cost.",
    stores.map(([store, { dropped }]) => [{ store }, dropped]),
  );
  yield* family("run_open", "1 while a run is open.", [[{}, current !== undefined]]);
  yield* family(
    "run_data_whole",
    "1 while the open run has lost none of its data.",
    current?.data ? [[{}, current.data.isWhole]] : [],
  );
}

/**
 * Each device is read once, so that a value and its quality are of the same instant. The qualities go
 * first, since slices are measured in text, and a reading that is not good gives no other.
 */
function* deviceLines(runtime: Runtime): Generator<string> {
  const values: string[] = [];
  const up: string[] = [];
  yield head("signal_ok", "1 while a signal has a value, and its quality is OK.");
  for (const { handle, providerId: provider, id: device, signals } of runtime.devices()) {
    const state = runtime.state.device(handle);
    if (!state) continue;
    up.push(line("device_up", [{ provider, device }, state.available]));
    const units = new Map(signals.map(({ id, unit }) => [id, unit]));
    for (const { signalId: signal, value, quality } of state.readings) {
      const hasValue = typeof value === "number" ? Number.isFinite(value) : value !== undefined;
      const isGood = quality === "OK" && hasValue;
      yield line("signal_ok", [{ provider, device, signal }, isGood]);
      if (
        !isGood ||
        value === undefined ||
        typeof value === "string" ||
        value instanceof Uint8Array
      )
        continue;
      const unit = units.get(signal) ?? "";
      values.push(line("signal_value", [{ provider, device, signal, unit }, value]));
    }
  }
  yield head("signal_value", "The value of a signal, while it is OK. A boolean is 0 or 1.");
  yield* values;
  yield head("device_up", "1 while a device can be read.");
  yield* up;
}

function oneOf(label: string, all: readonly string[], current: string): Point[] {
  return all.map((one) => [{ [label]: one }, one === current]);
}

function* family(name: string, help: string, points: readonly Point[]): Generator<string> {
  yield head(name, help);
  for (const point of points) yield line(name, point);
}

function head(name: string, help: string): string {
  const type = name.endsWith("_total") ? "counter" : "gauge";
  return `# HELP bowler_${name} ${help}\n# TYPE bowler_${name} ${type}\n`;
}

function line(name: string, [labels, value]: Point): string {
  const pairs = Object.entries(labels).map(
    ([key, text]) => `${key}="${text.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n")}"`,
  );
  const number = typeof value === "boolean" ? Number(value) : value;
  return `bowler_${name}${pairs.length > 0 ? `{${pairs.join(",")}}` : ""} ${number}\n`;
}
