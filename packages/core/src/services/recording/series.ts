// The files of one name: `run.mcap` is always the newest, and `run.1.mcap` the oldest.
import { readdirSync } from "node:fs";
import { dirname, join, parse } from "node:path";

export interface OlderFile {
  readonly path: string;
  readonly number: number;
}

export function numbered(file: string, number: number): string {
  const { dir, name, ext } = parse(file);
  return join(dir, `${name}.${number}${ext}`);
}

/** The number in `other`, if that is the name of an older part of `file`. */
export function numberIn(other: string, file: string): number | undefined {
  const { name, ext } = parse(file);
  if (!other.startsWith(`${name}.`) || !other.endsWith(ext)) return undefined;
  const digits = other.slice(name.length + 1, other.length - ext.length);
  return /^[1-9]\d{0,8}$/.test(digits) ? Number(digits) : undefined;
}

/** The numbered files beside `file`, oldest first, whoever wrote them. */
export function olderFiles(file: string): OlderFile[] {
  return readdirSync(dirname(file))
    .flatMap((other) => numberIn(other, file) ?? [])
    .map((number) => ({ path: numbered(file, number), number }))
    .sort((a, b) => a.number - b.number);
}
