import { parseDuration, parseMoment, parseNamed } from "@bowler-sdk/core";

/**
 * `--from` and `--to`, with a date read in this computer's time zone. `other` reads a bare number and a
 * time ago, and `dayEdge` is what a date in `--to` stands for.
 */
export function spanFlags<Other>(
  { from, to }: { readonly from?: string; readonly to?: string },
  dayEdge: "last" | "end",
  other: (text: string) => Other,
): { from: Date | Other | undefined; to: Date | Other | undefined } {
  const read = (text: string, edge: Parameters<typeof parseMoment>[1]): Date | Other =>
    /^(-|\d+(\.\d+)?$)/.test(text) ? other(text) : parseMoment(text, edge);
  return {
    from: parseNamed("--from", from, (text) => read(text, "start")),
    to: parseNamed("--to", to, (text) => read(text, dayEdge)),
  };
}

/** A time ago as a moment, and seconds from the start as milliseconds. */
export function agoOrOffset(text: string): Date | number {
  // A negative number of seconds is more likely a mistake than a time ago.
  if (/^-[\d.]+$/.test(text)) throw new Error(`a time ago needs its unit, as in ${text}s`);
  return text.startsWith("-")
    ? new Date(Date.now() - parseDuration(text.slice(1)))
    : Number(text) * 1000;
}

/** As `2026-05-01 12:00:00` in this computer's time zone, which `--from` and `--to` take back. */
export function localTime(epochMs: number, { withMs = false } = {}): string {
  const shifted = new Date(epochMs - new Date(epochMs).getTimezoneOffset() * 60_000);
  return shifted
    .toISOString()
    .slice(0, withMs ? 23 : 19)
    .replace("T", " ");
}
