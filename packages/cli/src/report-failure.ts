import { inspect } from "node:util";
import type { Fault } from "@bowler-sdk/core";

/** Prints a failure on stderr and sets exit code 1. Only a defect of ours gets a stack trace. */
export async function reportFailure(error: unknown): Promise<void> {
  process.exitCode = 1;
  const { formatFault, isBowlerError, outputDrained, writeStderr } =
    await import("@bowler-sdk/core");
  const lines = [
    isBowlerError(error) ? `ERROR: [${error.code}] ${error.message}` : `ERROR: ${inspect(error)}`,
  ];
  if (isBowlerError(error, "EMERGENCY_STOP"))
    lines.push(
      "Once it is safe to go on, clear the stop in the console or with: bowler estop --clear",
    );
  // A misspelt key, which alone is only a warning, is often why a file has a fault.
  const { details } = Object(error) as { details?: { warnings?: Fault[]; stack?: string } };
  for (const warning of details?.warnings ?? []) lines.push(`WARNING: ${formatFault(warning)}`);
  if (details?.stack) lines.push(details.stack);
  writeStderr(`${lines.join("\n")}\n`);
  await outputDrained();
}
