// An unknown key is only a warning, as in Anolis. But if it was meant as one of these, the machine
// would run without a protection that its owner believes it has.
import type { KeyPath } from "../../base/files/document.js";
import { nearest } from "../../base/files/nearest.js";

const HOOK = "automation.mode_transition_hooks.*";

/** By the mapping that they belong in. A `*` stands for one key, and a list's index is left out. */
const PROTECTIVE: Readonly<Record<string, readonly string[]>> = {
  "": ["safety", "runtime", "automation", "regulators", "alarms", "notify"],
  runtime: ["heartbeat_timeout_ms", "shutdown_timeout_ms", "data_dir", "resume", "resume_mode"],
  http: ["enabled", "bind", "auth_enabled"],
  providers: ["never_flash", "overwrite_firmware", "watchdog_ms", "connection"],
  automation: [
    "enabled",
    "manual_gating_policy",
    "on_terminal",
    "max_consecutive_call_failures",
    "parameters",
    "mode_transition_hooks",
  ],
  "automation.parameters": ["min", "max", "allowed_values"],
  "automation.mode_transition_hooks": ["before_transition", "after_transition"],
  [HOOK]: ["from", "to", "fail_on_error"],
  [`${HOOK}.calls`]: ["args"],
};

/** Keys whose name is unique in the file, so that one at the wrong indentation is caught too. */
const PROPER_PLACES: Readonly<Record<string, string>> = {
  safety: "at the top level",
  alarms: "at the top level",
  regulators: "at the top level",
  safe_state: "under safety",
  stop_chain: "under safety",
  on_startup: "under safety",
  safe_preset: "under a provider's vloop",
  heartbeat_timeout_ms: "under runtime",
  never_flash: "in a robot's provider entry",
  overwrite_firmware: "in a robot's provider entry",
  watchdog_ms: "in a robot's provider entry",
  mode_transition_hooks: "under automation",
};

/** Elsewhere in the file, keys of these names may well be an application's own. */
const OF_A_CONNECTION = ["obstacles", "self_collision"];

/** Why the unknown key at `path` may not be passed over, if so. `known` are its mapping's keys. */
export function nearMissOfProtection(path: KeyPath, known: readonly string[]): string | undefined {
  const key = String(path.at(-1));
  const parent = path
    .slice(0, -1)
    .filter((step) => typeof step === "string")
    .join(".")
    .replace(/(?<=^automation\.mode_transition_hooks\.)\w+/, "*");
  if (parent === "providers" && OF_A_CONNECTION.includes(key))
    return `"${key}" protects hardware, and belongs under a robot's connection`;
  const meant = nearest(key, known);
  if (meant !== undefined) {
    const protects = PROTECTIVE[parent]?.includes(meant);
    return protects ? `did you mean "${meant}"? That key protects hardware` : undefined;
  }
  const misplaced = nearest(key, Object.keys(PROPER_PLACES));
  return (
    misplaced && `"${misplaced}" protects hardware, and belongs ${PROPER_PLACES[misplaced] ?? ""}`
  );
}
