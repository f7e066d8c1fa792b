import { inspect } from "node:util";
import type { Fault } from "@bowler-sdk/core";

/** Prints a failure on stderr and sets exit code 1. Only a defect of ours gets a stack trace. */
export async function reportFailure(error: unknown): Promise<void> {
  const { formatFault, isBowlerError } = await import("@bowler-sdk/core");
  console.error(
    isBowlerError(error) ? `ERROR: [${error.code}] ${error.message}` : `ERROR: ${inspect(error)}`,
  );
  // A misspelt key, which alone is only a warning, is often why a file has a fault.
  const { details } = Object(error) as { details?: { warnings?: Fault[]; stack?: string } };
  for (const warning of details?.warnings ?? []) console.error(`WARNING: ${formatFault(warning)}`);
  if (details?.stack) console.error(details.stack);
  process.exitCode = 1;
}
