import type { DeviceDescription, ProviderInfo, StatusCode } from "../model/messages.js";
import type { Probe } from "./probe.js";

export const NO_SUCH = "bowler_conformance_no_such";

/** How often in a row a fault must show, where noise or a busy computer could mimic it once. */
const TRIES = 3;

/** What a rule works with: a provider that has been greeted, unless the rule is `fresh`. */
export interface RuleContext {
  readonly probe: Probe;
  readonly info: ProviderInfo;
  readonly devices: readonly DeviceDescription[];
  /** The devices whose functions may be called. */
  readonly callable: readonly DeviceDescription[];
  readonly level: 1 | 2;
  readonly actuate: boolean;
  readonly timeoutMs: number;
}

export interface Rule {
  readonly name: string;
  readonly level: 1 | 2;
  readonly description: string;
  /** Whether the rule needs a newly started provider that has not been sent a Hello. */
  readonly fresh?: boolean;
  /** Throws if the rule is broken, and a `Skipped` if it cannot be tried. It may return a note. */
  check(context: RuleContext): unknown;
}

export class Skipped extends Error {}

export function demand(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem);
}

export function demandCode(
  what: string,
  { code }: { readonly code: StatusCode },
  ...allowed: StatusCode[]
): void {
  demand(allowed.includes(code), `${what} was answered with ${code}, not ${allowed.join(" or ")}`);
}

/** Returns `cases`, or skips the rule if there are none, so that it cannot pass without a test. */
export function some<T>(cases: readonly T[], whyNone: string): readonly [T, ...T[]] {
  if (cases.length === 0) throw new Skipped(whyNone);
  return cases as [T, ...T[]];
}

/** The first outcome of `attempt` that is no fault, or the last if the fault persists. */
export async function retried<T>(
  attempt: () => Promise<T>,
  isFault: (outcome: T) => boolean,
): Promise<T> {
  let outcome = await attempt();
  for (let tries = 1; isFault(outcome) && tries < TRIES; tries++) outcome = await attempt();
  return outcome;
}

export function needDeadlines({ info }: RuleContext): void {
  if (info.metadata.supports_deadlines !== "true") {
    throw new Skipped("it does not advertise supports_deadlines");
  }
}

export function duplicateIn<T>(items: readonly T[]): T | undefined {
  return items.find((item, index) => items.indexOf(item) !== index);
}
