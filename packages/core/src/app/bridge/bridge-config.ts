import { BowlerError } from "../../base/errors.js";
import {
  loadConfig,
  resolveProviderConfig,
  type LoadedConfig,
} from "../../model/config/load-config.js";
import { SUBJECT, type NatsAddress, type NatsEntry } from "../../model/config/nats-entry.js";
import type { BridgeOptions } from "./types.js";

const TIMEOUT_RANGE_MS = [100, 60_000] as const;

export interface BridgeConfig {
  readonly loaded: LoadedConfig;
  readonly address: NatsAddress;
  readonly timeoutMs: number;
  /** By the id of the provider. */
  readonly subjects: ReadonlyMap<string, string>;
}

export async function checkBridgeOptions({
  nats,
  command,
  config,
  timeoutMs = 1000,
}: BridgeOptions): Promise<BridgeConfig> {
  const address = (resolveProviderConfig({ id: "bridge", nats }, process.cwd()) as NatsEntry).nats;
  const [least, most] = TIMEOUT_RANGE_MS;
  if (!(timeoutMs >= least && timeoutMs <= most)) {
    throw invalid(`its timeout must be from ${least} to ${most} ms, but is ${timeoutMs}`);
  }
  const [executable, ...args] = command ?? [];
  if ((executable === undefined) === (config === undefined))
    throw invalid("it needs either a command or a config");

  const { subject } = address;
  const loaded = await loadConfig(
    config ?? {
      runtime: { name: `bridge ${subject}` },
      providers: [
        { id: "provider", command: executable ?? "", args, restart_policy: { enabled: true } },
      ],
    },
  );
  const { automation, safety, providers, telemetry, recording } = loaded.config;
  const hasChain = safety.stop_chain.status !== undefined || safety.stop_chain.devices.length > 0;
  const misplaced = {
    automation: automation.enabled,
    "safety.stop_chain": hasChain,
    derived: loaded.config.derived.length > 0,
    regulators: loaded.config.regulators.length > 0,
    alarms: loaded.config.alarms.length > 0,
    notify: loaded.config.notify.length > 0,
    scripts: loaded.config.scripts.length > 0,
    telemetry: telemetry.enabled,
    recording: recording.file !== undefined,
    history: loaded.config.history !== undefined,
  };
  for (const [key, isSet] of Object.entries(misplaced)) {
    if (isSet)
      throw invalid(`${key} belongs in the file of the runtime that controls it`, loaded.file, key);
  }
  if (providers.length === 0) throw invalid("it has no providers", loaded.file, "providers");
  const unfit = providers.find(({ id }) => !SUBJECT.test(id));
  if (unfit)
    throw invalid(
      `the id "${unfit.id}" cannot be part of a NATS subject`,
      loaded.file,
      "providers",
    );
  const subjects = new Map(
    providers.map(({ id }) => [id, config === undefined ? subject : `${subject}.${id}`]),
  );
  return { loaded, address, timeoutMs, subjects };
}

function invalid(problem: string, file?: string, key?: string): BowlerError {
  const location = file === undefined ? undefined : { file, key };
  return new BowlerError(
    "CONFIG_INVALID",
    `${file === undefined ? "" : `${file}: `}the bridge cannot start: ${problem}`,
    { location },
  );
}
