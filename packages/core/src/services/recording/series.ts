// The files of one name: `run.mcap` is always the newest, and `run.1.mcap` the oldest.
import { readdirSync } from "node:fs";
import { join, parse } from "node:path";

export interface OlderFile {
  readonly path: string;
  readonly number: number;
}

export function numbered(file: string, number: number): string {
  const { dir, name, ext } = parse(file);
  return join(dir, `${name}.${number}${ext}`);
}

/** The numbered files beside `file`, oldest first, whoever wrote them. */
export function olderFiles(file: string): OlderFile[] {
  const { dir, name, ext } = parse(file);
  return readdirSync(dir || ".")
    .filter((other) => other.startsWith(`${name}.`) && other.endsWith(ext))
    .map((other) => other.slice(name.length + 1, other.length - ext.length))
    .filter((digits) => /^[1-9]\d{0,8}$/.test(digits))
    .map((digits) => ({ path: numbered(file, Number(digits)), number: Number(digits) }))
    .sort((a, b) => a.number - b.number);
}
