import type { AlarmConfig } from "../../model/config/alarms-section.js";
import type { EventBodies } from "../../model/events.js";
import { SHUTDOWN_REASON } from "../../model/safety.js";
import type { Registry } from "../../runtime/registry/registry.js";
import type { ProviderHost } from "../../runtime/supervision/provider-host.js";
import { EVENTS } from "../../services/recording/source-names.js";
import type { Sample } from "../../services/recording/types.js";
import type { SignalServices } from "../signal-services.js";
import type { RecordedState } from "./recorded-state.js";

/** A replay raises these itself, as it repeats the stops and the changes of mode. */
const OF_CONTROL = new Set(["machine.stop", "machine.fault"]);

interface ReplayedAlarmsOptions {
  readonly config: { readonly alarms: readonly AlarmConfig[] };
  readonly registry: Registry;
  readonly host: Pick<ProviderHost, "find">;
}

/** An alarm is judged again if its signal was recorded. What its action did is in the recording. */
export function alarmsToJudge(
  alarms: readonly AlarmConfig[],
  { providers }: RecordedState,
): AlarmConfig[] {
  const isRecorded = (name: string): boolean =>
    providers.some(({ id, devices }) =>
      devices.some((device) =>
        device.signals.some((signal) => name === `${id}/${device.id}/${signal.id}`),
      ),
    );
  return alarms
    .filter(({ signal }) => isRecorded(signal))
    .map((alarm) => ({ ...alarm, action: "notify", devices: undefined, calls: undefined }));
}

/** The alarms of a replay. Those of its config are judged again, and the rest happen as recorded. */
export class ReplayedAlarms {
  readonly #options: ReplayedAlarmsOptions;
  readonly #signals: SignalServices;
  #judged: readonly AlarmConfig[];

  constructor(options: ReplayedAlarmsOptions, signals: SignalServices) {
    this.#options = options;
    this.#signals = signals;
    this.#judged = options.config.alarms;
  }

  /** Takes a sample that the replay's providers already show. */
  async follow({ source, value }: Sample): Promise<void> {
    if (source === `${EVENTS}alarm_change`) this.#repeat(value as EventBodies["alarm_change"]);
    const isShutdown =
      source === `${EVENTS}safe_state` &&
      (value as EventBodies["safe_state"]).reason === SHUTDOWN_REASON;
    if (isShutdown) this.stopJudging();
    if (this.#judged.some(({ signal }) => signal === source)) await this.#readNow(source);
  }

  /** The readings end with the machine or its recording, and that is no cause for alarm. */
  stopJudging(): void {
    this.#judged = [];
    this.#signals.stopJudging();
  }

  /** An alarm's own action often ends its cause so soon that a poll would miss it. */
  async #readNow(signal: string): Promise<void> {
    const { registry, host } = this.#options;
    const device = registry.find(signal.split("/", 2).join("/"));
    if (device) await host.find(device.providerId)?.session?.poller.refresh(device);
  }

  #repeat({ change, alarm: { id, message, origin } }: EventBodies["alarm_change"]): void {
    const { alarms } = this.#signals;
    const listed = alarms.list().find((alarm) => alarm.id === id);
    if (change === "acknowledged") {
      if (listed) alarms.acknowledge(id);
      return;
    }
    if (OF_CONTROL.has(id) || this.#judged.some((alarm) => alarm.id === id)) return;
    if (change === "cleared") alarms.deactivate(id);
    // The replay's own tree may have raised it a moment ago.
    else if (!listed?.active || listed.message !== message) alarms.activate(id, message, origin);
  }
}
