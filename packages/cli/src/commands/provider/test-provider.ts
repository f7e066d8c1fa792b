import { checkProvider } from "@bowler-sdk/adpp";
import { printChecks } from "../../print-checks.js";

export interface TestFlags {
  readonly level?: "1" | "2";
  readonly actuate?: boolean;
  readonly device?: string[];
  readonly waive?: string[];
  readonly timeout?: number;
  readonly json?: boolean;
}

export async function testProvider(words: readonly string[], flags: TestFlags): Promise<void> {
  const [command = "", ...args] = words;
  // An interrupted check still makes safe what it has driven.
  const interrupted = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupted.abort());
  const report = await checkProvider(
    { command, args },
    {
      level: flags.level && (Number(flags.level) as 1 | 2),
      actuate: flags.actuate,
      devices: flags.device,
      waive: flags.waive,
      timeoutMs: flags.timeout,
      signal: interrupted.signal,
    },
  );
  printChecks(`${report.provider || command} at level ${report.level}`, report, flags);
}
