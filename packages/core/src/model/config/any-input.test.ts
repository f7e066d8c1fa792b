import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tempFolder } from "../../../../../test/support/files.js";
import { loadConfig } from "./load-config.js";

const call = { device_handle: "p/d", function_name: "f", args: { x: 1 } };
const WHOLE = {
  runtime: { name: "n", data_dir: "d" },
  http: { enabled: true, bind: "::1", cors_allowed_origins: ["a"], cors_allow_credentials: true },
  providers: [
    {
      id: "p",
      command: "p",
      args: ["a"],
      restart_policy: { enabled: true, backoff_ms: [1, 2, 3] },
    },
    { id: "s", builtin: "sim", config: {} },
  ],
  health: {
    staleness: { warn_after_ms: 1 },
    excluded_signals: [{ device_handle: "p/d", signals: ["s"] }],
  },
  safety: { safe_state: { hooks: [call] }, stop_chain: { devices: [{ handle: "p/d" }] } },
  automation: {
    enabled: true,
    behavior_tree: "t",
    parameters: [{ name: "a", type: "int64", default: 1, min: 0, max: 2, allowed_values: [] }],
    mode_transition_hooks: { after_transition: [{ from: "AUTO", calls: [call] }] },
  },
  telemetry: { influxdb: { url: "u" } },
};

/** `value` with each of its parts in turn replaced by `wrong`. */
function* spoilt(value: unknown, wrong: unknown) {
  yield wrong;
  if (typeof value !== "object") return;
  for (const [key, part] of Object.entries(value)) {
    for (const replaced of spoilt(part, wrong)) {
      yield Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: replaced });
    }
  }
}

// The rules across keys run on data that is partly unsound, and must not trip over it.
it.each([null, "te\\xt", -1.5, [[]], { a: null }])(
  "gives a coded error or none with %j anywhere",
  async (wrong) => {
    const file = join(tempFolder(), "m.json");
    await loadConfig(WHOLE);
    for (const config of spoilt(WHOLE, wrong)) {
      writeFileSync(file, JSON.stringify(config));
      await loadConfig(file).catch((error) =>
        expect(error).toHaveProperty("code", "CONFIG_INVALID"),
      );
    }
  },
);
