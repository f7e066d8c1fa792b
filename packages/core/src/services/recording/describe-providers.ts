import type { DeviceDescription } from "@bowler-sdk/adpp";
import { version as sdkVersion } from "../../base/package-files.js";
import type { CallResult } from "../../model/control.js";
import type { Device } from "../../model/device.js";
import type { ProviderStatus } from "../../model/provider-status.js";
import type { CallRouter } from "../../runtime/control/call-router.js";
import type { Registry } from "../../runtime/registry/registry.js";
import type { ProviderHost } from "../../runtime/supervision/provider-host.js";
import { RECORDER } from "./source-names.js";
import type { RecordedProvider } from "./types.js";

export interface ProviderSources {
  readonly host: ProviderHost;
  readonly registry: Registry;
  readonly router: CallRouter;
}

const PLUGIN_KEY = "plugin:";
const USUAL_POLL_MS = 500;

/**
 * The providers and their devices, with the runtime's own that are `coming`. It holds nothing from
 * the config, where secrets are.
 */
export async function describeProviders(
  sources: ProviderSources,
  coming: readonly Device[],
): Promise<RecordedProvider[]> {
  const hosted = await Promise.all(
    sources.host.all().map(async (provider) => {
      const status = provider.status();
      const { id, info, pollIntervalMs, diagnostics } = status;
      const plugins = Object.entries(diagnostics)
        .filter(([key]) => key.startsWith(PLUGIN_KEY))
        .map(([key, version]): [string, string] => [key.slice(PLUGIN_KEY.length), version]);
      const devices: readonly DeviceDescription[] = sources.registry.of(id);
      const { name = "", version = "" } = info ?? {};
      const answers = await askAbout(status, sources);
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
  const own = { name: "bowler-runtime", version: sdkVersion, plugins: {}, answers: {} };
  const local = [...sources.router.local].map(([id, { pollIntervalMs }]) => ({
    ...own,
    id,
    pollIntervalMs,
    devices: sources.registry.of(id),
  }));
  const present = [...hosted, ...local];
  const pollIntervalMs = Math.min(USUAL_POLL_MS, ...hosted.map((one) => one.pollIntervalMs));
  const later = [...new Set(coming.map(({ providerId }) => providerId))]
    .filter((id) => !present.some((provider) => provider.id === id))
    .map((id) => {
      const devices = coming.filter(({ providerId }) => providerId === id);
      return { ...own, id, pollIntervalMs, devices };
    });
  return [...present, ...later];
}

/** Only our own providers are asked, since only their `describe` is known to touch nothing. */
async function askAbout(
  { id, info, responsive }: ProviderStatus,
  { registry, router }: ProviderSources,
): Promise<RecordedProvider["answers"]> {
  const answers: Record<string, CallResult> = {};
  if (!responsive || !info?.name.startsWith("bowler-")) return answers;
  for (const device of registry.of(id)) {
    const spec = device.functions.find(
      ({ name, category }) => name === "describe" && category === "READ",
    );
    const origin = { source: "operator", caller: RECORDER, relayed: true } as const;
    const answer =
      spec && (await router.send({ device, spec, args: {} }, origin).catch(() => undefined));
    if (answer) answers[`${device.id} describe`] = answer;
  }
  return answers;
}
