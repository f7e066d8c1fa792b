import { serveStdio, type DeviceDefinition, type ProviderDefinition } from "@bowler-sdk/adpp";
import { systemClock } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import { version } from "../../base/package-files.js";
import type { ProviderConfig } from "../../model/config/types.js";
import { toCarrier } from "../../model/side-channel/carried-error.js";
import type { ProviderBrief } from "../../model/side-channel/messages.js";
import { RuntimeLink } from "./runtime-link.js";

type Kind = ProviderConfig["kind"];

/** What one of our own providers knows of the runtime, and may ask of it. */
export type OwnProviderContext<K extends Kind> = ProviderBrief<
  Extract<ProviderConfig, { kind: K }>
> &
  Pick<
    RuntimeLink,
    "serving" | "log" | "task" | "confirm" | "credentials" | "rediscover" | "call"
  > & {
    /** Aborts when the process is about to exit, so that a set-up under way can give up. */
    readonly signal: AbortSignal;
  };

/** What the set-up of one of our own providers returns. */
export type OwnProvider = Pick<ProviderDefinition, "devices" | "diagnostics" | "health" | "close">;

/**
 * Turns this process into one of the runtime's own providers. A coded error from `setUp` fails the
 * start with that code. The devices go safe whenever the runtime's heartbeat stops.
 */
export function runOwnProvider<K extends Kind>(
  kind: K,
  setUp: (context: OwnProviderContext<K>) => OwnProvider | Promise<OwnProvider>,
): void {
  const link = new RuntimeLink(systemClock);
  const exiting = new AbortController();
  let own: OwnProvider | undefined;
  let devices = (): readonly DeviceDefinition[] => [];

  const provider = serveStdio({
    name: `bowler-${kind}`,
    version,
    async ready() {
      const brief = (await link.brief) as ProviderBrief<Extract<ProviderConfig, { kind: K }>>;
      const { serving, log, task, confirm, credentials, rediscover, call } = link;
      const services = { serving, log, task, confirm, credentials, rediscover, call };
      try {
        own = await setUp({ ...brief, ...services, signal: exiting.signal });
      } catch (error) {
        throw toCarrier(error);
      }
      const listed =
        typeof own.devices === "function" ? own.devices : Object.freeze([...own.devices]);
      devices = typeof listed === "function" ? listed.bind(own) : () => listed;
      link.watchHeartbeat(brief.heartbeatTimeoutMs, () => {
        provider.makeSafe().catch((error: unknown) => link.log("error", messageOf(error)));
      });
    },
    devices: () => devices(),
    diagnostics: () => own?.diagnostics?.() ?? {},
    health: () => own?.health?.(),
    close() {
      exiting.abort();
      return own?.close?.();
    },
  });
}
