import type { Command } from "commander";
import { table } from "../table.js";

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("say what this computer lacks, and how to fix it")
    .option("--json", "print JSON")
    .action(async ({ json }: { json?: boolean }) => {
      const checks = await (await import("@bowler-sdk/core")).checkHost();
      if (checks.some(({ met, required }) => required && !met)) process.exitCode = 1;
      const rows = checks.flatMap(({ met, id, neededFor, remedy }) => [
        [met ? "ok" : "MISSING", id, `for ${neededFor}`],
        ...(remedy === undefined ? [] : [["", "", `  ${remedy}`]]),
      ]);
      console.log(json ? JSON.stringify(checks, null, 2) : table(rows));
    });
}
