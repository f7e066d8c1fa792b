import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { tempFolder } from "../../../../../test/support/files.js";
import { describeWith, samplePath, samples } from "../../../../../test/support/needs.js";
import { formatFault } from "../../base/files/faults.js";
import { loadConfig, resolveProviderConfig } from "./load-config.js";

const PROVIDER = "providers: [{id: p, command: ./p}]\n";
const AUTOMATION = `${PROVIDER}automation:\n  enabled: true\n  behavior_tree: t.xml\n`;

const load = (text: string, files = {}) =>
  loadConfig(join(tempFolder({ "m.yaml": text, ...files }), "m.yaml"));
const brief = (fault) => formatFault(fault).replace(/^.*m\.yaml:/, "");
const faultsOf = (text: string) =>
  load(text).then(
    () => [],
    (error) => error.details.faults.map(brief),
  );

describe("a runtime file", () => {
  it("gets Anolis's defaults", async () => {
    const { config, warnings } = await load(PROVIDER);
    expect(warnings).toEqual([]);
    expect(config).toMatchObject({
      runtime: { name: "", shutdown_timeout_ms: 2000, startup_timeout_ms: 30000 },
      http: { enabled: true, bind: "127.0.0.1", port: 8080, cors_allowed_origins: [] },
      providers: [
        {
          kind: "command",
          timeout_ms: 5000,
          hello_timeout_ms: 5000,
          ready_timeout_ms: 60000,
          restart_policy: { enabled: false, max_attempts: 3, backoff_ms: [100, 1000, 5000] },
        },
      ],
      polling: { interval_ms: 500 },
      safety: { on_startup: "safe_state", stop_chain: { devices: [] } },
      automation: { enabled: false, tick_rate_hz: 10, manual_gating_policy: "BLOCK" },
      telemetry: { influxdb: { org: "anolis", batch_size: 100, queue_size: 10000 } },
    });
  });

  it("has all its faults reported at once, each with its place", async () => {
    const text = `runtime: {mode: AUTO}
http: {port: 70000, enabled: true, cors_allow_credentials: maybe}
providers:
  - id: a
    command: ./a
    timeout_ms: 5
    timeout_ms: 6
  - id: a
    restart_policy: {enabled: true, max_attempts: 2}
safety: {safe_stat: {}}
logging: {level: inf}
`;
    expect(await faultsOf(text)).toEqual([
      expect.stringMatching(/^1:17: runtime.mode: cannot be set/),
      "2:14: http.port: expected 0 to 65535, found 70000",
      '2:60: http.cors_allow_credentials: expected true or false, found "maybe"',
      "6:17: providers[0].timeout_ms: expected at least 100, found 5",
      "7:5: providers[0].timeout_ms: duplicate key; it is already on line 6",
      expect.stringMatching(/^8:5: providers\[1\]: expected exactly one of command, .*found none/),
      '8:9: providers[1].id: duplicate "a"; providers[0] already has it',
      expect.stringMatching(/^9:5: providers\[1\].restart_policy.backoff_ms: .*\(2\), found 3/),
      '10:10: safety.safe_stat: unknown key; did you mean "safe_state"?',
      expect.stringMatching(/^11:18: logging.level: .*did you mean "info"/),
    ]);
  });

  it("converts scalars from their spelling", async () => {
    const { config } = await load(`runtime: {name: 1.50}
http: {port: "8081", enabled: Off}
providers: [{id: 007, command: p, args: [0x10, true, 1e3], restart_policy: }]
telemetry:
`);
    expect(config.runtime.name).toBe("1.50");
    expect(config.http).toMatchObject({ port: 8081, enabled: false });
    expect(config.providers[0]).toMatchObject({ id: "007", args: ["0x10", "true", "1e3"] });
  });

  it.each([
    ["true", true],
    ["True", "True"],
    ["yes", "yes"],
    ['"007"', 7n],
    ["+8", 8n],
    ["-9223372036854775808", -(2n ** 63n)],
    ["5.", 5],
    [".5", 0.5],
    ['"2.0e5"', 200000],
    ["2e5", "2e5"],
    ["0x10", "0x10"],
    [".inf", ".inf"],
  ])("types the argument %s by its spelling", async (text, value) => {
    const call = `{device_handle: p/d, function_id: 1, args: {x: ${text}}}`;
    const { config } = await load(`${PROVIDER}safety: {safe_state: {hooks: [${call}]}}`);
    expect(config.safety.safe_state.hooks[0].args.x).toBe(value);
  });

  const hook = (body: string) =>
    `${AUTOMATION}  mode_transition_hooks: {after_transition: [${body}]}`;
  const args = (value: string) =>
    hook(`{calls: [{device_handle: p/d, function_id: 1, args: {x: ${value}}}]}`);
  it.each([
    ["", "expected a mapping"],
    ["[]", "expected a mapping"],
    ["providers:", "at least one provider"],
    ["providers: [null, 3]", "expected a mapping"],
    ["providers: [{id: p, command: ''}]", "must not be empty"],
    ["providers: [{id: p, command: p, builtin: sim}]", "found command and builtin"],
    [`${PROVIDER}runtime: {mode: }`, "cannot be set"],
    [`${PROVIDER}runtime: {shutdown_timeout_ms: 499}`, "at least 500"],
    [`${PROVIDER}runtime: {startup_timeout_ms: 300001}`, "at most 300000"],
    [`${PROVIDER}http: {enabled: false, port: x}`, "expected a number"],
    [`${PROVIDER}http: {port: 80.5}`, "whole number"],
    [`${PROVIDER}http: {thread_pool_size: 0}`, "at least 1"],
    [`${PROVIDER}http: {cors_allowed_origins: }`, "expected text or a list"],
    [`${PROVIDER}http: {tls_key_path: k}`, "needs both"],
    [`${PROVIDER}polling: {interval_ms: 0}`, "at least 1"],
    [`${PROVIDER}health: {staleness: {warn_after_ms: 5, stale_after_ms: 5}}`, "more than"],
    [`${PROVIDER}health: {excluded_signals: [{device_handle: a/b, signals: []}]}`, "empty"],
    [`${PROVIDER}safety: {safe_state: {hooks: [{calls: []}]}}`, "unknown key"],
    [`${PROVIDER}safety: {stop_chain: {status: {active: true}}}`, "missing"],
    [`${PROVIDER}safety: {stop_chain: {devices: [{handle: a/b, expect: x}]}}`, "power_loss"],
    [`${PROVIDER}automation: {manual_gating_policy: block}`, 'did you mean "BLOCK"'],
    [`${PROVIDER}automation: {enabled: true}`, "needs a tree"],
    [`${PROVIDER}automation: {parameters: [{type: int64, default: 1.5}]}`, "type int64"],
    [`${AUTOMATION}  tick_rate_hz: 1001`, "1 to 1000"],
    [`${AUTOMATION}  parameters: [{type: bool}]`, "name: missing"],
    [`${AUTOMATION}  parameters: [{name: a, type: bool, min: 0}]`, "no min or max"],
    [`${AUTOMATION}  parameters: [{name: a, type: double, min: 2, max: 1}]`, "at most max"],
    [`${AUTOMATION}  parameters: [{name: a, type: double, min: low}]`, "expected a number"],
    [`${AUTOMATION}  parameters: [{name: a, type: int64, allowed_values: [1]}]`, "only a string"],
    [hook("{from: auto, calls: [{device_handle: p/d, function_id: 1}]}"), 'did you mean "AUTO"'],
    [hook("{calls: []}"), "must not be empty"],
    [hook("{to: AUTO}"), "calls: missing"],
    [hook("{calls: [{device_handle: p/d}]}"), "expected a function_name"],
    [args("null"), "args.x"],
    [args("[1]"), "args.x"],
    [args("99999999999999999999"), "fits 64 bits"],
    [args("1.0e999"), "fits 64 bits"],
  ])("refuses %j", async (text, reason) => {
    expect((await faultsOf(text)).join("\n")).toContain(reason);
  });

  it("leaves the rules of a disabled section unchecked", async () => {
    const text = `providers: [{id: p, command: p, restart_policy: {max_attempts: 0}}]
http: {enabled: false, port: -1}
automation: {tick_rate_hz: 0, mode_transition_hooks: {after_transition: [{from: X, calls: []}]}}`;
    expect(await faultsOf(text)).toEqual([]);
  });

  it("warns of unknown keys, aliases and parameters that cannot be used", async () => {
    const { config, warnings } = await load(`${AUTOMATION}  parameters:
    - {name: a, type: int64, default: 11, max: 10}
    - {name: a, type: int64, default: 9007199254740993}
    - {name: a, type: string}
poling: {}
telemetry: {influx_org: flat, influx_bucket: flat, influxdb: {org: nested}}`);
    expect(config.automation.parameters).toMatchObject([{ default: 9007199254740993n }]);
    expect(config.telemetry.influxdb).toMatchObject({ org: "nested", bucket: "flat" });
    expect(warnings.map(brief)).toEqual([
      '9:1: poling: unknown key, ignored; did you mean "polling"?',
      expect.stringContaining("its default 11 is above the maximum 10"),
      expect.stringContaining("an earlier one has its name"),
      expect.stringContaining("deprecated; use telemetry.influxdb.org"),
      expect.stringContaining("deprecated; use telemetry.influxdb.bucket"),
    ]);
  });

  it("finds files in the working directory, then beside itself, also by Windows paths", async () => {
    const { config, baseDir } = await load(
      String.raw`runtime: {data_dir: .\data}
providers:
  - {id: a, command: .\bin\p, args: [conf\p.yaml, 'a\d']}
  - {id: b, command: ./package.json}
  - {id: c, command: node}
  - {id: d, robot: package.json}`,
      { "bin/p": "", "conf/p.yaml": "", "package.json": "" },
    );
    expect(config.runtime.data_dir).toBe(join(baseDir, "data"));
    expect(config.providers).toMatchObject([
      {
        command: join(baseDir, "bin/p"),
        args: [join(baseDir, "conf/p.yaml"), "a\\d"],
        cwd: baseDir,
      },
      { command: join(process.cwd(), "package.json"), cwd: process.cwd() },
      { command: "node" },
      { robot: join(baseDir, "package.json"), restart_policy: { enabled: true } },
    ]);
  });
});

describe("a config object", () => {
  it("may be empty, and keeps its values' types", async () => {
    const call = { device_handle: "p/d", function_name: "f", args: { text: "007", n: 2 } };
    const { config, file } = await loadConfig({
      safety: { safe_state: { hooks: [call] }, stop_chain: { devices: ["p/d"] } },
    });
    expect(file).toBeUndefined();
    expect(config.providers).toEqual([]);
    expect(config.safety.safe_state.hooks).toMatchObject([call]);
    expect(config.safety.stop_chain.devices).toEqual([{ handle: "p/d" }]);
  });

  it("checks a single provider", () => {
    expect(resolveProviderConfig({ id: "s", builtin: "sim" }, "/")).toMatchObject({
      kind: "builtin",
    });
    expect(() => resolveProviderConfig({ id: "s", builtin: "sim", timeout: 1 }, "/")).toThrow(
      'did you mean "timeout_ms"',
    );
  });
});

describeWith([samples], "Anolis's own files", () => {
  const filesIn = (...folders: string[]) =>
    folders.flatMap((folder) =>
      readdirSync(samplePath("anolis", folder)).map((name) => join(folder, name)),
    );

  it.each(filesIn("config-valid", "examples", "mixed-bus-dev"))("accepts %s", async (file) => {
    const { warnings } = await loadConfig(samplePath("anolis", file));
    expect(warnings).toHaveLength(file.includes("flat-alias") ? 6 : 0);
  });

  it.each(filesIn("config-invalid"))("refuses %s", async (file) => {
    await expect(loadConfig(samplePath("anolis", file))).rejects.toMatchObject({
      code: "CONFIG_INVALID",
    });
  });
});
