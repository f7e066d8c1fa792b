// A running target never says whether it applied a value, so that must be worked out beforehand.
import { libraryType } from "../map/checks.js";
import type { Component, ParameterMap, ParameterValue, ParameterValues } from "../map/model.js";
import type { ParameterState } from "./ledger.js";

/**
 * Why a component will not, or may not, apply the values that it is sent.
 * @internal
 */
export interface Outlook {
  readonly component: string;
  /** Whether its check is sure to fail, so that the target would drop the values. */
  readonly isRefused: boolean;
  readonly reason: string;
}

/** What is known of a target. A client is one, and so is its ledger. */
interface Knowledge {
  readonly map: ParameterMap;
  state(name: string): ParameterState;
}

/**
 * One entry for each component of which it is not certain that it will apply `values`.
 * @internal
 */
export function foresee(known: Knowledge, values: ParameterValues): Outlook[] {
  return known.map.components.flatMap((component) => {
    if (!component.parameters.some(({ fullName }) => Object.hasOwn(values, fullName))) return [];
    const outlook = judge(component, known, values);
    return outlook ? { component: component.fullName, ...outlook } : [];
  });
}

function judge(
  component: Component,
  known: Knowledge,
  values: ParameterValues,
): Omit<Outlook, "component"> | undefined {
  const doubt = (reason: string): Omit<Outlook, "component"> => ({ isRefused: false, reason });
  if (component.isRoot) return doubt("the root's own parameters never take effect");
  const pending = new Map<string, ParameterValue>();
  for (const { name, fullName } of component.parameters) {
    const isGiven = Object.hasOwn(values, fullName);
    const { status, value } = known.state(fullName);
    if (!isGiven && status === "unset") return doubt(`its values wait until ${name} is set too`);
    const next = isGiven ? values[fullName] : status === "unknown" ? undefined : value;
    if (next !== undefined) pending.set(name, next);
  }

  const type = libraryType(component);
  if (!type) return doubt(`the check of the type ${component.type} is known only to the target`);
  if (!type.check) return undefined;
  const missing = type.needs
    .map((name) => name.replace("[]", ""))
    .find((name) => !pending.has(name));
  if (missing) return doubt(`its check depends on ${missing}, whose value is unknown`);
  const reason = type.check(Object.fromEntries(pending));
  if (reason) return { isRefused: true, reason };
  return type.isPartial ? doubt("a part of its check is known only to the target") : undefined;
}
