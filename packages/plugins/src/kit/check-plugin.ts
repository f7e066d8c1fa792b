import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { KnownPluginKind, PluginKind, PluginOfKind } from "../contracts/kinds.js";
import type { BuildTarget } from "../contracts/toolchain.js";
import { messageOf, PluginError } from "../errors.js";
import { loadPlugin } from "../loading/load-plugin.js";
import { readPlugin, type FoundPlugin } from "../loading/manifest.js";
import { checkShape } from "../loading/shape.js";
import { refuseMisspeltOption } from "../misspelt-keys.js";
import { DEVICE_RULES } from "./device-rules.js";
import { DRIVER_RULES } from "./driver-rules.js";
import { HARDWARE_RULES } from "./hardware-rules.js";
import { PACKAGE_RULES } from "./package-rules.js";
import { I2C_RULES } from "./i2c-rules.js";
import { RESOURCE_RULES } from "./resource-rules.js";
import { Skipped, type Rule } from "./rule.js";
import { BOARD_SIMULATOR_RULES, RESOURCE_SIMULATOR_RULES } from "./simulator-rules.js";
import { TOOLCHAIN_RULES } from "./toolchain-rules.js";
import type {
  DriverHardware,
  PluginCheckOptions,
  PluginReport,
  PluginRuleResult,
} from "./types.js";

const UNO: BuildTarget = {
  platform: "avr",
  chip: "atmega328p",
  clockHz: 16_000_000,
  flashBytes: 32_256,
  ramBytes: 2048,
  upload: { protocol: "arduino", bauds: [115_200] },
};
const EMPTY_PROGRAM = "int main(void) { for (;;) {} }\n";

const OPTIONS = Object.keys({
  target: 0,
  sceneOptions: 0,
  program: 0,
  hardware: 0,
  waive: 0,
  timeoutMs: 0,
} satisfies Record<keyof PluginCheckOptions, 0>);
/** Of every kind, so that one list of waivers can serve several plugins. */
const RULE_NAMES = [
  PACKAGE_RULES,
  DEVICE_RULES,
  DRIVER_RULES,
  HARDWARE_RULES,
  RESOURCE_RULES,
  I2C_RULES,
  TOOLCHAIN_RULES,
  RESOURCE_SIMULATOR_RULES,
  BOARD_SIMULATOR_RULES,
]
  .flat()
  .map(({ name }) => name);

/** A provider is checked from outside its process, which takes the SDK's host. */
const NEEDS_A_PROCESS: PluginRuleResult = {
  rule: "provider.conformance",
  description: "it keeps the rules of ADPP",
  outcome: "skip",
  detail: "run bowler plugin test, or checkProviderPlugin from bowler-sdk/provider",
};

type RuleRunner<Plugin> = (
  plugin: Plugin,
  options: PluginCheckOptions,
) => Promise<PluginRuleResult[]>;

const RUNNERS: { readonly [Kind in KnownPluginKind]: RuleRunner<PluginOfKind[Kind]> } = {
  device(plugin, options) {
    const hasDriver = Object.values(plugin.types).some(({ driver }) => driver);
    const rules = hasDriver ? [...DEVICE_RULES, ...DRIVER_RULES, ...HARDWARE_RULES] : DEVICE_RULES;
    return runRules(rules, plugin, options);
  },
  resource(plugin, options) {
    const ofPins = Object.keys(plugin.types).length > 0 ? RESOURCE_RULES : [];
    return runRules([...ofPins, ...(plugin.i2cTypes ? I2C_RULES : [])], plugin, options);
  },
  toolchain: (plugin, options) => runRules(TOOLCHAIN_RULES, plugin, options),
  provider: () => Promise.resolve([NEEDS_A_PROCESS]),
  simulator: (plugin, options) =>
    plugin.level === "board"
      ? runRules(BOARD_SIMULATOR_RULES, plugin, options)
      : runRules(RESOURCE_SIMULATOR_RULES, plugin, options),
};

/**
 * Checks a plugin's default export against the rules of its kind, in this process and with no
 * hardware but what `options` give. An export of the wrong shape is refused as loading would refuse it.
 *
 * @example
 * ```ts
 * import { checkPlugin } from "bowler-sdk/plugins";
 *
 * const { results } = await checkPlugin("device", {
 *   types: { mini: { label: "Acme Mini", pins: [{ number: 3, abilities: ["digitalOut"] }] } },
 * });
 * console.log(results.filter(({ outcome }) => outcome === "fail"));
 * ```
 */
export async function checkPlugin<Kind extends PluginKind>(
  kind: Kind,
  plugin: PluginOfKind[Kind],
  options: PluginCheckOptions = {},
): Promise<PluginReport> {
  checkOptions(options);
  checkShape(plugin, kind, "this");
  // The check of its shape has refused any other kind.
  const run = RUNNERS[kind as KnownPluginKind] as RuleRunner<PluginOfKind[Kind]>;
  return reportOf(await run(plugin, options));
}

/**
 * Loads a built package as a robot would, and checks its package.json and its export. This is what
 * `bowler plugin test` runs, except for a provider: see `checkProviderPlugin`.
 *
 * @example
 * ```ts
 * import { checkPluginFolder } from "bowler-sdk/plugins";
 *
 * const { passed } = await checkPluginFolder("./bowler-plugin-device-mini");
 * ```
 */
export async function checkPluginFolder(
  folder: string,
  options: PluginCheckOptions = {},
): Promise<PluginReport> {
  const found = await readPlugin(resolve(folder));
  const { results, own } = await checkPackage(found, options.waive);
  // A provider's manifest may waive rules of ADPP, which are not known here.
  for (const given of found.kind === "provider" ? [options] : [own, options]) checkOptions(given);
  if (found.executable) return reportOf([...results, NEEDS_A_PROCESS]);
  const waive = found.kind === "provider" ? [] : [own.waive ?? [], options.waive ?? []].flat();
  const plugin = await loadPlugin(found, found.kind);
  const hardware = options.hardware ?? (await loadHardware(found.folder, own.hardware));
  const report = await checkPlugin(found.kind, plugin, { ...own, ...options, hardware, waive });
  return reportOf([...results, ...report.results]);
}

/** Checks a package.json, and gives the options that it holds as `bowler.test`. */
export async function checkPackage(
  found: FoundPlugin,
  waived: readonly string[] = [],
): Promise<{ results: PluginRuleResult[]; own: PluginCheckOptions & { config?: unknown } }> {
  const text = await readFile(join(found.folder, "package.json"), "utf8");
  const manifest = JSON.parse(text.replace(/^\uFEFF/, "")) as {
    bowler: { test?: PluginCheckOptions };
  };
  const own = manifest.bowler.test ?? {};
  const waive = [own.waive ?? [], waived].flat();
  return { results: await runRules(PACKAGE_RULES, manifest, { waive }), own };
}

/** Loads the stand-in that a package names as `bowler.test.hardware`. */
async function loadHardware(folder: string, path: unknown): Promise<DriverHardware | undefined> {
  if (path === undefined) return undefined;
  try {
    if (typeof path !== "string") throw new Error("it must be the path of a module");
    const url = pathToFileURL(resolve(folder, path)).href;
    const { default: given } = (await import(url)) as { default?: Partial<DriverHardware> };
    if (typeof given?.open === "function" && Array.isArray(given.resources))
      return given as DriverHardware;
    throw new Error("its default export needs resources and open");
  } catch (cause) {
    const message = `bowler.test.hardware in ${join(folder, "package.json")} cannot be used: ${messageOf(cause)}`;
    throw new PluginError("INVALID_PLUGIN", message, { cause });
  }
}

function checkOptions(options: PluginCheckOptions): void {
  refuseMisspeltOption("the plugin check", options, OPTIONS);
  const unknown = [options.waive ?? []].flat().find((name) => !RULE_NAMES.includes(name));
  if (unknown === undefined) return;
  const message = `there is no rule "${unknown}" to waive; the rules are ${RULE_NAMES.join(", ")}`;
  throw new PluginError("INVALID_ARGUMENT", message);
}

function reportOf(results: readonly PluginRuleResult[]): PluginReport {
  return { passed: results.every(({ outcome }) => outcome !== "fail"), results };
}

async function runRules<Plugin>(
  rules: readonly Rule<Plugin>[],
  plugin: Plugin,
  {
    target = UNO,
    sceneOptions,
    program = EMPTY_PROGRAM,
    hardware,
    waive = [],
    timeoutMs = 60_000,
  }: PluginCheckOptions,
): Promise<PluginRuleResult[]> {
  const results: PluginRuleResult[] = [];
  for (const rule of rules) {
    const about = { rule: rule.name, description: rule.description };
    const folder = await mkdtemp(join(tmpdir(), "bowler-kit-"));
    let timer: NodeJS.Timeout | undefined;
    try {
      if (waive.includes(rule.name)) throw new Skipped("waived");
      await new Promise((done, fail) => {
        timer = setTimeout(fail, timeoutMs, new Error(`it did not finish within ${timeoutMs} ms`));
        Promise.resolve(
          rule.check(plugin, { target, program, hardware, sceneOptions, folder }),
        ).then(done, fail);
      });
      results.push({ ...about, outcome: "pass", detail: "" });
    } catch (error) {
      const outcome = error instanceof Skipped ? "skip" : "fail";
      results.push({ ...about, outcome, detail: messageOf(error) });
    } finally {
      clearTimeout(timer);
      await rm(folder, { recursive: true, force: true });
    }
  }
  return results;
}
