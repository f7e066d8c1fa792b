import * as z from "zod";
import { isMapping, type KeyPath } from "../../base/files/document.js";

/** Reports a fault at a path under the value that the rule was given. */
export type Report = (path: KeyPath, message: string) => void;

/**
 * A check across keys. Zod skips those once anything beneath has failed; this one runs as long as
 * the keys that it `reads` are sound, so that a file's faults all show at once.
 */
export function rule<T>(
  reads: readonly (keyof T & string)[],
  check: (value: T, report: Report) => void,
): z.core.$ZodCheck<T> {
  return z.superRefine<T>(
    (value, context) => {
      check(value, (path, message) => {
        context.addIssue({ code: "custom", path: [...path], message });
      });
    },
    {
      when: ({ value, issues }) =>
        isMapping(value) &&
        !issues.some(
          ({ code, path }) => code !== "custom" && reads.some((key) => key === path?.[0]),
        ),
    },
  );
}

/** The range of an integer key that matters only while its section is enabled. */
export function rangeWhenEnabled<T extends { enabled?: boolean }>(
  key: keyof T & string,
  min: number,
  max = Infinity,
): z.core.$ZodCheck<T> {
  return rule<T>([key], (section, report) => {
    if (section.enabled === true) checkRange([key], Number(section[key]), [min, max], report);
  });
}

export function checkRange(
  path: KeyPath,
  value: number,
  [min, max = Infinity]: readonly [number, number?],
  report: Report,
): void {
  if (value >= min && value <= max) return;
  report(
    path,
    `expected ${max === Infinity ? `at least ${min}` : `${min} to ${max}`}, found ${value}`,
  );
}

/** Reports each entry of a list whose `key` repeats an earlier one's. The list may be unsound. */
export function checkUnique(list: unknown, name: string, key: string, report: Report): void {
  const firsts = new Map<string, number>();
  for (const [index, entry] of (Array.isArray(list) ? (list as unknown[]) : []).entries()) {
    const value = isMapping(entry) ? entry[key] : undefined;
    if (typeof value !== "string") continue;
    const first = firsts.get(value);
    if (first === undefined) firsts.set(value, index);
    else report([name, index, key], `duplicate "${value}"; ${name}[${first}] already has it`);
  }
}
