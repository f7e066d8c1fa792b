// What the runtime and our own providers say to each other over Node's IPC, beside ADPP on stdio.
import type { LogLevel } from "../../base/log.js";
import type { ProviderConfig } from "../config/types.js";
import type { PluginBrief } from "../plugins/policy.js";

/** Everything that one of our own providers is told when it starts. */
export interface ProviderBrief<Entry = ProviderConfig> {
  readonly entry: Entry;
  /** The runtime file, unless the config was an object. */
  readonly configFile: string | undefined;
  /** The folder that the config's relative paths resolve against. */
  readonly baseDir: string;
  /** This provider's own folder for what must outlast it. It may not exist yet. */
  readonly dataDir: string;
  readonly heartbeatTimeoutMs: number;
  readonly plugins: PluginBrief;
}

export type Question =
  | { readonly about: "confirm"; readonly question: string }
  | { readonly about: "credentials"; readonly remote: string }
  | { readonly about: "rediscover" }
  | {
      readonly about: "call";
      readonly deviceId: string;
      readonly name: string;
      readonly args: Readonly<Record<string, unknown>>;
    };

export type ToProvider =
  | { readonly type: "start"; readonly brief: ProviderBrief }
  | { readonly type: "serving" }
  | { readonly type: "heartbeat" }
  | { readonly type: "answer"; readonly id: number; readonly value: unknown }
  | {
      readonly type: "refusal";
      readonly id: number;
      readonly code: string;
      readonly message: string;
    };

export type ToRuntime =
  | { readonly type: "log"; readonly level: LogLevel; readonly message: string }
  | {
      readonly type: "task";
      readonly id: number;
      readonly description: string;
      readonly percent: number;
      readonly done: boolean;
    }
  | { readonly type: "ask"; readonly id: number; readonly question: Question }
  /** The heartbeat is late, as it is when the runtime has a virtual clock that stands still. */
  | { readonly type: "heartbeat_wanted" }
  | { readonly type: "went_safe" };
