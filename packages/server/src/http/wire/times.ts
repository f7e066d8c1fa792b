// Times in a query.
import { parseDuration, parseMoment, parseNamed } from "@bowler-sdk/core";
import * as z from "zod";

const FORMS =
  "Milliseconds since the Unix epoch, an ISO 8601 time, a date in the machine's time zone, or a time ago such as -12h.";

export const SPAN = {
  from: z.string().optional().describe(FORMS),
  to: z.string().optional().describe(`${FORMS} A date includes that day.`),
};

/** `dayEdge` is what a date in `to` stands for. */
export function spanOf(
  { from, to }: { from?: string; to?: string },
  now: number,
  dayEdge: "last" | "end",
): { from: Date | undefined; to: Date | undefined } {
  const read = (text: string, edge: Parameters<typeof parseMoment>[1]): Date => {
    if (/^\d{1,15}(\.\d+)?$/.test(text)) return new Date(Number(text));
    if (text.startsWith("-")) return new Date(Math.max(0, now - parseDuration(text.slice(1))));
    return parseMoment(text, edge);
  };
  return {
    from: parseNamed("from", from, (text) => read(text, "start")),
    to: parseNamed("to", to, (text) => read(text, dayEdge)),
  };
}
