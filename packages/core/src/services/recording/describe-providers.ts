import type { DeviceDescription } from "@bowler-sdk/adpp";
import type { Clock } from "../../base/clock.js";
import type { CallResult } from "../../model/control.js";
import type { ProviderStatus } from "../../model/provider-status.js";
import type { CallRouter } from "../../runtime/control/call-router.js";
import type { ModeState } from "../../runtime/control/mode-state.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import type { Registry } from "../../runtime/registry/registry.js";
import type { StopLatch } from "../../runtime/safety/stop-latch.js";
import type { StateCache } from "../../runtime/state/state-cache.js";
import type { ProviderHost } from "../../runtime/supervision/provider-host.js";
import type { RecordedProvider } from "./types.js";
import type { VariableStore } from "./variable-store.js";

/** The parts of a machine that its data log looks at. */
export interface Observed {
  readonly clock: Clock;
  readonly events: EventBus;
  readonly registry: Registry;
  readonly cache: StateCache;
  readonly host: ProviderHost;
  readonly router: CallRouter;
  readonly modeState: ModeState;
  readonly latch: StopLatch;
  readonly variables: VariableStore;
}

const PLUGIN_KEY = "plugin:";

/** The providers and their devices. It holds nothing from the config, where secrets are. */
export function describeProviders(machine: Observed): Promise<RecordedProvider[]> {
  return Promise.all(
    machine.host.all().map(async (provider) => {
      const status = provider.status();
      const { id, info, pollIntervalMs, diagnostics } = status;
      const plugins = Object.entries(diagnostics)
        .filter(([key]) => key.startsWith(PLUGIN_KEY))
        .map(([key, version]): [string, string] => [key.slice(PLUGIN_KEY.length), version]);
      const devices: readonly DeviceDescription[] = machine.registry.of(id);
      const { name = "", version = "" } = info ?? {};
      const answers = await askAbout(status, machine);
      return {
        id,
        name,
        version,
        pollIntervalMs,
        plugins: Object.fromEntries(plugins),
        devices,
        answers,
      };
    }),
  );
}

/** Only our own providers are asked, since only their `describe` is known to touch nothing. */
async function askAbout(
  { id, info, responsive }: ProviderStatus,
  { registry, router }: Observed,
): Promise<RecordedProvider["answers"]> {
  const answers: Record<string, CallResult> = {};
  if (!responsive || !info?.name.startsWith("bowler-")) return answers;
  for (const device of registry.of(id)) {
    const spec = device.functions.find(
      ({ name, category }) => name === "describe" && category === "READ",
    );
    const origin = { source: "operator", caller: "data log", relayed: true } as const;
    const answer =
      spec && (await router.send({ device, spec, args: {} }, origin).catch(() => undefined));
    if (answer) answers[`${device.id} describe`] = answer;
  }
  return answers;
}
