import { printable, table } from "./table.js";

interface Check {
  readonly rule: string;
  readonly outcome: "pass" | "fail" | "skip";
  readonly description: string;
  readonly detail: string;
}

/** Prints the report of a test kit, and sets exit code 1 if a rule failed. */
export function printChecks(
  subject: string,
  report: { readonly passed: boolean; readonly results: readonly Check[] },
  { json }: { readonly json?: boolean },
): void {
  if (!report.passed) process.exitCode = 1;
  if (json) return console.log(JSON.stringify(report, null, 2));
  const rows = report.results.flatMap(({ rule, outcome, description, detail }) => [
    [outcome.toUpperCase(), rule, description],
    ...detail.split("\n").flatMap((line) => (line ? [["", "", `  ${printable(line)}`]] : [])),
  ]);
  const count = (wanted: Check["outcome"]): number =>
    report.results.filter(({ outcome }) => outcome === wanted).length;
  const counts = `${count("pass")} passed, ${count("fail")} failed, ${count("skip")} skipped`;
  console.log(`${table(rows)}\n\n${printable(subject)}: ${counts}`);
}
