import type { Readable } from "node:stream";
import { stripVTControlCharacters } from "node:util";

const MAX_LINE_LENGTH = 2000;
/** Of a flood, only the start and the end of each chunk are worth the time. */
const MAX_LINES_PER_CHUNK = 400;

/** Gives each line of a child's output as plain text of bounded length. */
export function readLines(stream: Readable, onLine: (line: string) => void): void {
  let unfinished = "";
  const give = (raw: string): void => {
    const line = stripVTControlCharacters(raw.slice(0, MAX_LINE_LENGTH)).trimEnd();
    if (line) onLine(line.replaceAll(/[^\P{Cc}\t]/gu, " "));
  };
  stream.setEncoding("utf8").on("data", (chunk: string) => {
    const lines = (unfinished + chunk).split("\n");
    unfinished = (lines.pop() ?? "").slice(0, MAX_LINE_LENGTH);
    const left = Math.max(0, lines.length - MAX_LINES_PER_CHUNK);
    if (left > 0) lines.splice(MAX_LINES_PER_CHUNK / 2, left, `(left out ${left} lines)`);
    lines.forEach(give);
  });
  stream.on("close", () => give(unfinished));
}
