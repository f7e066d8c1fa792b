import type { KeyRoles } from "../../base/files/expand-document.js";

/** Where a runtime file may use environment variables. */
export const RUNTIME_KEY_ROLES: KeyRoles = [
  // Other programs and devices get these, and may have a syntax of their own.
  [
    /^providers\.(command|args)$|^scripts\.args$|^(safety|automation|alarms)\..*\.args\./,
    "verbatim",
  ],
  // These are filled in when they are used, so that their secrets are in no loaded config.
  [/^providers\.(config|robot)\.|^notify\./, "verbatim"],

  [/^(runtime\.data_dir|recording\.file|scripts\.file|http\.tls_(cert|key)_path)$/, "path"],
  [/^automation\.(behavior_tree|behavior_tree_path|nodes)$/, "path"],
  [/^providers\.(robot|plugin|config|nats\.(creds|tls\.\w+))$/, "path"],
  [/^providers\.connection\.(simulator|obstacles\.mesh)$/, "path"],
  [/^providers\.vloop\.(memory|simulate|preset|safe_preset)$/, "path"],

  [/^http\.(bind|port|auth_token|cors_allowed_origins)$/, "setting"],
  [/^providers\.(nats\.(url|subject)|connection\.(udp|hid\.\w+))$/, "setting"],
  [/^telemetry\.(influxdb\.|influx_)(url|org|bucket|token)$/, "setting"],
  [/^providers\.connection\.(serial$|options\.)|^scripts\.env\./, "option"],
];

/** The same for a file whose telemetry is off, which then needs none of that section's variables. */
export const ROLES_WITHOUT_TELEMETRY: KeyRoles = [
  [/^telemetry\./, "verbatim"],
  ...RUNTIME_KEY_ROLES,
];

/** Only a plugin knows which of its keys are secrets, addresses or paths. */
export const PLUGIN_KEY_ROLES: KeyRoles = [
  [/(^|\.)(command|args)$/, "verbatim"],
  [/./, "option"],
];
