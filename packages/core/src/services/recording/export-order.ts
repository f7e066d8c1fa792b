import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import type { ExportOptions } from "./reading-types.js";

const FORMATS: readonly unknown[] = ["csv", "jsonl", "mcap"];

/** The job of the reading thread that makes this export. Throws if there is none. */
export function exportJobOf({
  format,
  everyMs,
  wide = everyMs !== undefined,
}: ExportOptions): ExportOptions["format"] | "wide" {
  if (!FORMATS.includes(format))
    throw refusal(`format must be csv, jsonl or mcap, but is ${JSON.stringify(format)}`);
  if (typeof wide !== "boolean")
    throw refusal(`wide must be true or false, found ${describeFound(wide)}`);
  if (everyMs !== undefined && !wide) throw refusal("only a wide export has a step");
  if (wide && format !== "csv") throw refusal(`only CSV can be wide, and the format is ${format}`);
  if (everyMs !== undefined && !(Number.isSafeInteger(everyMs) && everyMs >= 1))
    throw refusal(
      `the step must be a whole number of milliseconds from 1, found ${describeFound(everyMs)}`,
    );
  return wide ? "wide" : format;
}

function refusal(problem: string): BowlerError {
  return new BowlerError("INVALID_ARGUMENT", problem);
}
