import { AdppError, messageOf } from "../model/errors.js";
import { CALL_RULES } from "./call-rules.js";
import { safeCallsOf } from "./calls.js";
import { describeAll, DEVICE_RULES } from "./device-rules.js";
import { NO_EFFECT_RULES } from "./no-effect-rules.js";
import { OVERRUN_RULE } from "./overrun-rule.js";
import type { Peer } from "./peer.js";
import { Probe, type StreamRule } from "./probe.js";
import { demand, Skipped, type RuleContext, type Rule } from "./rule.js";
import { SAFE_STATE_RULE } from "./safe-state-rule.js";
import { FRESH_RULES, greet, GREETING_RULES } from "./session-rules.js";
import type { ConformanceOptions, ConformanceReport, RuleResult } from "./types.js";

const RULES = [
  ...GREETING_RULES,
  ...DEVICE_RULES,
  SAFE_STATE_RULE,
  ...NO_EFFECT_RULES,
  ...CALL_RULES,
  OVERRUN_RULE,
  ...FRESH_RULES,
];
const START = "session.start";
const STREAM_RULES: Record<StreamRule, string> = {
  "stdio.frames-only": "nothing but frames is written to stdout",
  "response.request-id": "every answer echoes its request_id",
  "response.status": "every answer has a status",
  "response.payload": "an OK answer has the payload that was asked for, and no other has any",
};

/**
 * Runs every rule against a provider. Only one process of it runs at a time, since two could not
 * share the hardware.
 */
export class ConformanceRun {
  readonly #launch: () => Promise<Peer>;
  readonly #options: ConformanceOptions;
  readonly #timeoutMs: number;
  readonly #violations = new Map<StreamRule, string>();
  readonly #results: RuleResult[] = [];
  #probe: Probe | undefined;
  #context: RuleContext | undefined;

  constructor(launch: () => Promise<Peer>, options: ConformanceOptions) {
    const known = [...RULES.map(({ name }) => name), ...Object.keys(STREAM_RULES)];
    const unknown = options.waive?.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      const message = `there is no rule "${unknown}" to waive; the rules are ${known.join(", ")}`;
      throw new AdppError("INVALID_ARGUMENT", message);
    }
    this.#launch = launch;
    this.#options = options;
    this.#timeoutMs = options.timeoutMs ?? 5000;
  }

  async run(): Promise<ConformanceReport> {
    try {
      const description = "Hello, WaitReady, ListDevices and DescribeDevice succeed";
      await this.#runRule({ name: START, level: 1, description }, () => this.#start());
      const context = this.#context;
      for (const rule of RULES) {
        if (this.#options.signal?.aborted) throw new AdppError("CANCELLED", "the check was ended");
        if (!context || rule.level > context.level) continue;
        await this.#runRule(rule, async () => rule.check(await this.#contextFor(rule, context)));
      }
    } finally {
      await this.#end();
    }
    for (const [name, description] of Object.entries(STREAM_RULES)) {
      await this.#runRule({ name, level: 1, description }, () => {
        const violation = this.#violations.get(name as StreamRule);
        demand(violation === undefined, violation ?? "");
        if (!this.#context) throw new Skipped("it did not start");
      });
    }
    const { info, level = this.#options.level ?? 1 } = this.#context ?? {};
    const passed = this.#results.every(({ outcome }) => outcome !== "fail");
    const provider = info ? `${info.name} ${info.version}` : "";
    return { provider, level, passed, results: this.#results };
  }

  async #runRule(
    { name, level, description }: Omit<Rule, "check">,
    check: () => unknown,
  ): Promise<void> {
    const about = { rule: name, level, description };
    try {
      if (this.#options.waive?.includes(name)) throw new Skipped("waived");
      const note = await check();
      this.#results.push({
        ...about,
        outcome: "pass",
        detail: typeof note === "string" ? note : "",
      });
    } catch (error) {
      // An `AdppError` means that our caller's options are wrong, not that the provider broke a
      // rule.
      if (error instanceof AdppError) throw error;
      const outcome = error instanceof Skipped ? "skip" : "fail";
      this.#results.push({ ...about, outcome, detail: messageOf(error) });
    }
  }

  async #contextFor(rule: Rule, first: RuleContext): Promise<RuleContext> {
    if (rule.fresh) return { ...first, probe: await this.#relaunch() };
    return this.#context && !this.#context.probe.isBroken ? this.#context : this.#start();
  }

  async #start(): Promise<RuleContext> {
    const probe = await this.#relaunch();
    const info = await greet(probe);
    const devices = await describeAll(probe);
    const ids = devices.map(({ id }) => id);
    const advertised = info.metadata.conformance_level === "2" ? 2 : 1;
    const { level = advertised, actuate = false, devices: wanted = ids } = this.#options;
    const missing = wanted.find((id) => !ids.includes(id));
    if (missing !== undefined) {
      throw new AdppError("NOT_FOUND", `it has no device "${missing}", only ${ids.join(", ")}`);
    }
    const callable = devices.filter(({ id }) => wanted.includes(id));
    const timeoutMs = this.#timeoutMs;
    return (this.#context = { probe, info, devices, callable, level, actuate, timeoutMs });
  }

  async #relaunch(): Promise<Probe> {
    await this.#end();
    return (this.#probe = new Probe(await this.#launch(), this.#timeoutMs, this.#violations));
  }

  async #end(): Promise<void> {
    const probe = this.#probe;
    if (!probe) return;
    this.#probe = undefined;
    const driven =
      this.#context?.probe === probe && this.#context.actuate ? this.#context.callable : [];
    for (const { valid } of driven.flatMap(safeCallsOf)) {
      // The safe calls are sent even if the provider has stopped answering properly.
      await probe.ask("call", valid).catch(() => undefined);
    }
    await probe.close();
  }
}
