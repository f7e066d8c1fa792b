import { startRuntime } from "bowler-sdk";
import type {
  EventBodies,
  LogEntry,
  RuntimeConfigInput,
  RuntimeEvent,
  RuntimeOptions,
} from "bowler-sdk";
import { onTestFinished } from "vitest";
import type { Fake } from "./fake.js";
import { tempFolder } from "./files.js";

/** Runs `fakes` until the test ends, polled every 20 ms, and forgets what they got at the start. */
export async function runMachine(
  fakes: Fake[],
  config: RuntimeConfigInput = {},
  options: RuntimeOptions = {},
) {
  const log: LogEntry[] = [];
  const events: RuntimeEvent[] = [];
  const providers = [...fakes.map(({ entry }) => entry), ...(config.providers ?? [])];
  const runtime = await startRuntime({
    config: { polling: { interval_ms: 20 }, ...config, providers },
    dataDir: tempFolder(),
    log: (entry) => log.push(entry),
    onEvent: (event) => events.push(event),
    ...options,
  });
  onTestFinished(() => runtime.stop());
  const atStart = fakes.map((fake) => fake.ran());
  for (const fake of fakes) fake.forget();
  return {
    runtime,
    atStart,
    logText: () => log.map(({ provider = "", message }) => `${provider}| ${message}`).join("\n"),
    eventsOf: <Type extends keyof EventBodies>(type: Type) =>
      events.filter((event) => event.type === type) as RuntimeEvent<Type>[],
    status: (id: string) => runtime.providers().find((provider) => provider.id === id)!,
  };
}

/** `ok`, or the code of the failure. It never rejects, so it may be awaited much later. */
export function outcome(work: Promise<unknown>) {
  return work.then(
    () => "ok",
    (error) => (error.code ?? String(error)) as string,
  );
}

/** The `automation` section of a machine with modes, and a tree that does nothing. */
export function withModes(settings: RuntimeConfigInput["automation"] = {}) {
  const tree =
    '<root BTCPP_format="4"><BehaviorTree ID="Main"><AlwaysSuccess/></BehaviorTree></root>';
  return {
    enabled: true,
    behavior_tree: `${tempFolder({ "tree.xml": tree })}/tree.xml`,
    ...settings,
  };
}

/** A configured call of `set_speed`. */
export function setSpeed(device_handle: string, rpm: number) {
  return { device_handle, function_name: "set_speed", args: { rpm } };
}

/** Keeps this process from running, as an app does that computes. */
export function stall(ms: number) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}
