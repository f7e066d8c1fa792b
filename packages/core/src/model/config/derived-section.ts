// Every mapping here is strict: alarms and regulators may depend on these values.
import * as z from "zod";
import { PLAIN_ID_FORM, plainId, signalName } from "./names.js";
import { rule } from "./rule.js";

/** The provider in the handle of `derived/values`. */
export const DERIVED = "derived";

/** A reading of the source, and the value that it stands for. */
export type CalibrationPoint = readonly [raw: number, value: number];

/** One entry of `derived`. It has a `calibration` or an `expression`. */
export interface DerivedConfig {
  /** Its id among the signals of `derived/values`. */
  readonly id: string;
  /** `provider/device/signal`. An expression calls it `value`. */
  readonly from?: string;
  /** For an expression, in place of `from`: each signal by the name that the expression gives it. */
  readonly inputs?: Readonly<Record<string, string>>;
  readonly calibration?: readonly CalibrationPoint[];
  /** What a reading beyond the calibration's ends gives. When absent, `extrapolate`. */
  readonly outside?: "extrapolate" | "clamp" | "fault";
  readonly expression?: string;
  readonly unit?: string;
}

const MAX_POINTS = 256;

export const calibrationSchema = z
  .array(z.tuple([z.number(), z.number()], { error: "expected a point such as [177, 4]" }))
  .min(2, "expected at least two points")
  .max(MAX_POINTS, `expected at most ${MAX_POINTS} points`)
  .refine(
    (points) => new Set(points.map(([raw]) => raw)).size === points.length,
    "two points have the same reading",
  );

export const derivedSchema = z
  .strictObject({
    id: plainId.describe(`Its id among the signals of \`derived/values\`: ${PLAIN_ID_FORM}.`),
    from: signalName
      .optional()
      .describe(
        "The signal that it is worked out from, as `provider/device/signal`. An expression calls this `value`.",
      ),
    inputs: z
      .record(z.string(), signalName)
      .optional()
      .describe(
        "In place of `from`, the signals of an expression, each under the name that the expression uses.",
      ),
    calibration: calibrationSchema
      .optional()
      .describe(
        "Points of the form `[reading, value]` in any order, with straight lines between them.",
      ),
    outside: z
      .enum(["extrapolate", "clamp", "fault"])
      .optional()
      .describe(
        "What a reading beyond the calibration's first or last point gives. Default: `extrapolate`.",
      ),
    expression: z
      .string()
      .optional()
      .describe("One expression in the script language of behaviour trees."),
    unit: z.string().optional().describe("The unit of the result."),
  })
  .check(
    rule<DerivedConfig>(["from", "inputs", "calibration", "expression"], (entry, report) => {
      const { from, inputs, calibration, expression, outside } = entry;
      const hasInputs = Object.keys(inputs ?? {}).length > 0;
      if ((calibration === undefined) === (expression === undefined))
        report([], "expected either a calibration or an expression");
      else if (calibration && (from === undefined || hasInputs))
        report([], "a calibration needs from, and takes no inputs");
      else if ((from !== undefined) === hasInputs) report([], "expected either from or inputs");
      else if (outside && !calibration) report(["outside"], "belongs to a calibration");
    }),
  );

/** The signals that an entry is worked out from, by the name that an expression gives each. */
export function inputsOf({ from, inputs = {} }: DerivedConfig): Readonly<Record<string, string>> {
  return from === undefined ? inputs : { value: from };
}
