// Every mapping here is strict: with a misspelt key, an alarm might never fire.
import * as z from "zod";
import type { AlarmAction } from "../alarms.js";
import { strictCall, type CallConfig, type CallConfigInput } from "./call-entry.js";
import { deviceHandle, PLAIN_ID_FORM, plainId, signalName } from "./names.js";
import { rule } from "./rule.js";
import { deferredScalar, int } from "./scalars.js";

/** One entry of `alarms`. It has `above`, `below` or both, or else `equals` or `bad_quality`. */
export interface AlarmConfig {
  readonly id: string;
  /** `provider/device/signal`. */
  readonly signal: string;
  readonly above?: number;
  readonly below?: number;
  /** From a file it is text, which is converted to the signal's type. */
  readonly equals?: boolean | bigint | number | string;
  readonly bad_quality?: boolean;
  /** How long the cause must last. */
  readonly for_ms: number;
  /** How far the value must come back before the alarm clears. */
  readonly hysteresis: number;
  readonly action: AlarmAction;
  /** What `safe` makes safe. When absent, every device. */
  readonly devices?: readonly string[];
  /** Made in order after `safe` has run, such as a servo's `release`. */
  readonly calls?: readonly CallConfig[];
  /** How long the signal may be other than OK before the action is taken regardless. */
  readonly unknown_ms: number;
  /** Put ahead of the facts, in what people are told. */
  readonly message?: string;
}

/** One entry of `alarms` as users write it. */
export type AlarmConfigInput = Partial<Omit<AlarmConfig, "calls">> &
  Pick<AlarmConfig, "id" | "signal"> & { readonly calls?: readonly CallConfigInput[] };

/** One entry of `notify`. In its URL and headers, `${NAME}` stands for an environment variable. */
export interface NotifyConfig {
  /** Gets a POST when an alarm is raised or clears. */
  readonly webhook?: string;
  /** Gets a GET every `interval_ms`, for as long as the machine runs. */
  readonly heartbeat?: string;
  /** For a heartbeat. When absent, 60,000. */
  readonly interval_ms?: number;
  readonly headers?: Readonly<Record<string, string>>;
}

export const alarmSchema = z
  .strictObject({
    id: plainId.describe(`The alarm's name: ${PLAIN_ID_FORM}.`),
    signal: signalName.describe("The signal to watch, as `provider/device/signal`."),
    above: z.number().optional().describe("The alarm fires while the value is greater than this."),
    below: z.number().optional().describe("The alarm fires while the value is less than this."),
    equals: deferredScalar
      .optional()
      .describe("The alarm fires while the signal has exactly this value."),
    bad_quality: z
      .boolean()
      .optional()
      .describe("If true, the alarm fires while the signal's quality is not OK."),
    for_ms: int(0).default(0).describe("How long the cause must last before the alarm is raised."),
    hysteresis: z
      .number()
      .min(0)
      .default(0)
      .describe("How far the value must come back from the limit before the alarm clears."),
    action: z
      .enum(["notify", "safe", "stop"])
      .default("notify")
      .describe(
        "Whether the alarm only tells people, also makes devices safe, or engages the emergency stop.",
      ),
    devices: z
      .array(deviceHandle)
      .min(1)
      .optional()
      .describe(
        "The handles of the devices that the action `safe` makes safe. Default: every device.",
      ),
    calls: z
      .array(strictCall)
      .min(1)
      .optional()
      .describe("Calls to make in order after the action `safe`, such as a servo's `release`."),
    unknown_ms: int(0)
      .default(30_000)
      .describe("The action is also taken once the signal has not been OK for this long."),
    message: z
      .string()
      .max(500)
      .optional()
      .describe("Your own words, with which the alarm's message begins."),
  })
  .check(
    rule<AlarmConfig>(
      ["above", "below", "equals", "bad_quality", "hysteresis"],
      (alarm, report) => {
        const { above = Infinity, below = -Infinity, hysteresis } = alarm;
        const hasLimit = alarm.above !== undefined || alarm.below !== undefined;
        const causes = [hasLimit, alarm.equals !== undefined, alarm.bad_quality === true];
        if (causes.filter(Boolean).length !== 1)
          report([], "expected one cause: above or below (or both), equals, or bad_quality: true");
        else if (!hasLimit && hysteresis > 0) report(["hysteresis"], "needs above or below");
        else if (below >= above)
          report(["below"], `expected less than above (${above}), or the alarm could never clear`);
        else if (2 * hysteresis >= above - below)
          report(["hysteresis"], "expected less than half the distance between below and above");
      },
    ),
    rule<AlarmConfig>(["action", "devices", "calls"], ({ action, devices, calls }, report) => {
      if (calls && action !== "safe") report(["calls"], "needs action: safe");
      if (devices && action !== "safe") report(["devices"], "needs action: safe");
    }),
  );

export const notifySchema = z
  .strictObject({
    webhook: z
      .string()
      .min(1)
      .optional()
      .describe("A URL that gets a POST when an alarm is raised or clears. It may use `${NAME}`."),
    heartbeat: z
      .string()
      .min(1)
      .optional()
      .describe("A URL that gets a GET regularly while the machine runs. It may use `${NAME}`."),
    interval_ms: int(100).optional().describe("The time between two heartbeats. Default: `60000`."),
    headers: z
      .record(z.string(), z.string())
      .optional()
      .describe("HTTP headers to send, whose values may use `${NAME}`."),
  })
  .check(
    rule<NotifyConfig>(["webhook", "heartbeat"], ({ webhook, heartbeat, interval_ms }, report) => {
      if ((webhook === undefined) === (heartbeat === undefined))
        report([], "expected either a webhook or a heartbeat");
      else if (webhook !== undefined && interval_ms !== undefined)
        report(["interval_ms"], "belongs to a heartbeat");
    }),
  );
