import { isAbsolute } from "node:path";
import * as z from "zod";
import { isMapping } from "../../base/files/document.js";
import type { Places } from "../../base/files/document-part.js";
import { expandHome, folderHolding, resolveUserPath } from "../../base/files/user-path.js";
import { mappingOrPath } from "./mapping-or-path.js";
import { natsKeys, resolveNatsEntry } from "./nats-entry.js";
import { pluginKeys, resolvePluginEntry } from "./plugin-entry.js";
import { resolveRobotEntry, robotKeys } from "./robot-entry.js";
import { checkRange, rule } from "./rule.js";
import { int } from "./scalars.js";
import type { BuiltinEntry, CommandEntry, ProviderConfig } from "./types.js";
import { resolveVloopEntry, vloopKeys } from "./vloop-entry.js";

const HELLO_TIMEOUT_MS = 5000;

const commandKeys = {
  command: z.string().min(1).optional().describe("An executable that speaks ADPP."),
  args: z.array(z.string()).optional().describe("The arguments for `command`."),
};

const configKeys = {
  config: mappingOrPath
    .nullish()
    .describe(
      "The settings for `plugin` or `builtin`. For a plugin, this may be the path of a file that holds them.",
    ),
};

const builtinKeys = {
  builtin: z.enum(["sim"]).optional().describe("A provider that ships with the SDK."),
};

/** Each kind is chosen by the key of its own name. */
const KEYS_BY_KIND: Readonly<Record<ProviderConfig["kind"], object>> = {
  command: commandKeys,
  builtin: { ...builtinKeys, ...configKeys },
  plugin: { ...pluginKeys, ...configKeys },
  robot: robotKeys,
  vloop: vloopKeys,
  nats: natsKeys,
};

const restartPolicy = z.object({
  enabled: z
    .boolean()
    .optional()
    .describe(
      "Whether the provider is restarted after it fails. Default: `true`, but `false` for a `command`.",
    ),
  max_attempts: int()
    .default(3)
    .describe(
      "How many restarts in a row are tried, at least 1. After that, one is tried every `probe_interval_ms`.",
    ),
  backoff_ms: z
    .array(int())
    .default([100, 1000, 5000])
    .describe("The wait before each attempt. The list has exactly `max_attempts` entries."),
  timeout_ms: int().default(30_000).describe("How long one attempt may take, at least 1000."),
  success_reset_ms: int()
    .default(1000)
    .describe("Once the provider has run for this long, its attempts are counted from 0 again."),
  probe_interval_ms: int(1)
    .optional()
    .describe(
      "The time between two further starts, once all attempts have failed. Default: `60000`, but `1000` for `nats`.",
    ),
});

const entry = z.object({
  id: z
    .string()
    .min(1)
    .describe("The provider's name, which is the first part of its devices' handles."),
  ...commandKeys,
  ...builtinKeys,
  ...pluginKeys,
  ...configKeys,
  ...robotKeys,
  ...vloopKeys,
  ...natsKeys,
  timeout_ms: int(100).default(5000).describe("How long one request may take."),
  hello_timeout_ms: int(100)
    .optional()
    .describe(
      "How long the provider may take to answer its first request. Default: as long as the start may take, but `5000` for `nats`.",
    ),
  ready_timeout_ms: int(1000)
    .default(60_000)
    .describe("How long the provider may take to become ready."),
  poll_interval_ms: int(1)
    .optional()
    .describe("The time between two reads of each of its devices. Default: `polling.interval_ms`."),
  poll_hints: z
    .boolean()
    .optional()
    .describe(
      "Whether signals are read at the rates that the provider suggests. Default: `true` only for a `plugin`.",
    ),
  max_queued_calls: int(1).default(64).describe("How many calls may wait for the provider."),
  restart_policy: restartPolicy
    .prefault({})
    .describe("How the provider is started again after it fails."),
  rearm: z
    .enum(["manual", "automatic"])
    .optional()
    .describe(
      "With `automatic`, a lost device that is back and safe is re-armed without an operator. Default: `manual`.",
    ),
  tolerated_read_failures: int(0)
    .optional()
    .describe(
      "How many reads of a device may fail in a row before it counts as lost. Default: `0`.",
    ),
});

type Entry = z.output<typeof entry>;

export const providerSchema = entry.check(
  rule<Entry>([], (provider, report) => {
    const kinds = kindsOf(provider);
    if (kinds.length === 1) return;
    const choices = Object.keys(KEYS_BY_KIND).join(", ");
    report([], `expected exactly one of ${choices}; found ${kinds.join(" and ") || "none"}`);
  }),
  rule<Entry>(["config"], ({ builtin, config }, report) => {
    if (builtin && typeof config === "string") report(["config"], "expected a mapping, found text");
  }),
  rule<Entry>(["tolerated_read_failures"], ({ robot, vloop, tolerated_read_failures }, report) => {
    if (!tolerated_read_failures || !(robot ?? vloop)) return;
    const reason =
      "a robot or a vloop target fails a read only when it has been lost or has restarted";
    report(["tolerated_read_failures"], `must be 0 here, since ${reason}`);
  }),
  rule<Entry>(["restart_policy"], (provider, report) => {
    if (!restarts(provider)) return;
    const { max_attempts, backoff_ms, timeout_ms, success_reset_ms } = provider.restart_policy;
    const at = (...path: PropertyKey[]): PropertyKey[] => ["restart_policy", ...path];
    checkRange(at("max_attempts"), max_attempts, [1], report);
    checkRange(at("timeout_ms"), timeout_ms, [1000], report);
    checkRange(at("success_reset_ms"), success_reset_ms, [0], report);
    backoff_ms.forEach((wait, index) => checkRange(at("backoff_ms", index), wait, [0], report));
    if (max_attempts >= 1 && backoff_ms.length !== max_attempts) {
      const expected = `one wait for each of max_attempts (${max_attempts})`;
      report(at("backoff_ms"), `expected ${expected}, found ${backoff_ms.length}`);
    }
  }),
);

function kindsOf(provider: Readonly<Record<string, unknown>>): string[] {
  return Object.keys(KEYS_BY_KIND).filter((kind) => provider[kind] !== undefined);
}

function restarts(provider: Entry): boolean {
  return provider.restart_policy.enabled ?? provider.command === undefined;
}

/** The keys of an entry, as it was written, that belong to another kind of provider. */
export function foreignKeys(written: unknown): string[] {
  if (!isMapping(written)) return [];
  const keysOf = (kind: string): string[] =>
    Object.keys(KEYS_BY_KIND[kind as keyof typeof KEYS_BY_KIND]);
  const own = kindsOf(written).flatMap(keysOf);
  const all = new Set(Object.keys(KEYS_BY_KIND).flatMap(keysOf));
  return [...all].filter((key) => written[key] !== undefined && !own.includes(key));
}

/** The file that a provider's entry has us read, and the key that names it. */
export function fileOf(provider: ProviderConfig): { key: string; path: string } | undefined {
  if (provider.kind === "robot" && !provider.inline) return { key: "robot", path: provider.robot };
  if (provider.kind !== "plugin" || typeof provider.config !== "string") return undefined;
  return { key: "config", path: provider.config };
}

/** `places` are those of a plugin's `config`, or of an inline robot. */
export function resolveProvider(provider: Entry, baseDir: string, places?: Places): ProviderConfig {
  const { id, timeout_ms, hello_timeout_ms, ready_timeout_ms } = provider;
  const { command, plugin, robot, vloop, nats, restart_policy, poll_hints } = provider;
  const { rearm, tolerated_read_failures } = provider;
  const config = provider.config ?? undefined;
  // To look for a bridge costs next to nothing, and starts no process.
  const probe_interval_ms = restart_policy.probe_interval_ms ?? (nats ? 1000 : 60_000);
  const settings = {
    id,
    timeout_ms,
    hello_timeout_ms: hello_timeout_ms ?? HELLO_TIMEOUT_MS,
    // A process answers Hello only once it has loaded, which is slow on a small or busy computer.
    ...(hello_timeout_ms === undefined && !nats && { hello_may_be_late: true }),
    ready_timeout_ms,
    poll_interval_ms: provider.poll_interval_ms,
    ...(poll_hints !== undefined && { poll_hints }),
    ...(rearm !== undefined && { rearm }),
    ...(tolerated_read_failures !== undefined && { tolerated_read_failures }),
    max_queued_calls: provider.max_queued_calls,
    restart_policy: { ...restart_policy, probe_interval_ms, enabled: restarts(provider) },
  };
  if (command) return { ...settings, ...resolveCommand(command, provider.args ?? [], baseDir) };
  if (plugin) return { ...settings, ...resolvePluginEntry({ plugin, config }, baseDir, places) };
  if (robot) return { ...settings, ...resolveRobotEntry({ ...provider, robot }, baseDir, places) };
  if (vloop) return { ...settings, ...resolveVloopEntry(vloop, baseDir) };
  if (nats) return { ...settings, ...resolveNatsEntry(nats, baseDir) };
  const builtin: BuiltinEntry = {
    kind: "builtin",
    builtin: "sim",
    config: config as BuiltinEntry["config"],
  };
  return { ...settings, ...builtin };
}

/** Anolis looks in the working directory; the file's folder is the second choice. */
function resolveCommand(command: string, args: readonly string[], baseDir: string): CommandEntry {
  const folders = [process.cwd(), baseDir];
  const extensions = process.platform === "win32" ? ["", ".exe", ".bat", ".cmd"] : [""];
  const cwd =
    [...extensions.map((extension) => command + extension), ...args]
      .filter((path) => path !== "" && !isAbsolute(expandHome(path)))
      .map((path) => folderHolding(path, folders))
      .find(Boolean) ?? process.cwd();
  const exists = (path: string): boolean => folderHolding(path, [cwd]) !== undefined;
  const isWindowsPath = (arg: string): boolean => /\\(?! )/.test(arg);
  return {
    kind: "command",
    command: /[\\/]/.test(command) || exists(command) ? resolveUserPath(command, cwd) : command,
    // Only an argument that names a file is known to be a path.
    args: args.map((arg) => (isWindowsPath(arg) && exists(arg) ? resolveUserPath(arg, cwd) : arg)),
    cwd,
  };
}
