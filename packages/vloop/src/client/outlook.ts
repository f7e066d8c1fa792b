// A running target never says whether it applied a value, so that must be worked out beforehand.
import { libraryType } from "../map/checks.js";
import type { Component, ParameterMap, ParameterValue, ParameterValues } from "../map/model.js";
import type { ParameterState } from "./parameter-table.js";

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

/** A target's map and parameter states. Both a client and its parameter table fit this. */
interface TargetView {
  readonly map: ParameterMap;
  state(name: string): ParameterState;
}

/**
 * Predicts which components will not, or may not, apply `values`, with one entry for each.
 * @internal
 */
export function foresee(known: TargetView, values: ParameterValues): Outlook[] {
  return known.map.components.flatMap((component) => {
    if (!component.parameters.some(({ fullName }) => Object.hasOwn(values, fullName))) return [];
    const outlook = outlookOf(component, known, values);
    return outlook ? { component: component.fullName, ...outlook } : [];
  });
}

function outlookOf(
  component: Component,
  known: TargetView,
  values: ParameterValues,
): Omit<Outlook, "component"> | undefined {
  const uncertain = (reason: string): Omit<Outlook, "component"> => ({ isRefused: false, reason });
  if (component.isRoot) return uncertain("the root's own parameters never take effect");
  const pending = new Map<string, ParameterValue>();
  for (const { name, fullName } of component.parameters) {
    const isGiven = Object.hasOwn(values, fullName);
    const { status, value } = known.state(fullName);
    if (!isGiven && status === "unset")
      return uncertain(`its values wait until ${name} is set too`);
    const next = isGiven ? values[fullName] : status === "unknown" ? undefined : value;
    if (next !== undefined) pending.set(name, next);
  }

  const type = libraryType(component);
  if (!type)
    return uncertain(`the check of the type ${component.type} is known only to the target`);
  if (!type.check) return undefined;
  const missing = type.needs
    .map((name) => name.replace("[]", ""))
    .find((name) => !pending.has(name));
  if (missing) return uncertain(`its check depends on ${missing}, whose value is unknown`);
  const reason = type.check(Object.fromEntries(pending));
  if (reason) return { isRefused: true, reason };
  return type.isPartial ? uncertain("a part of its check is known only to the target") : undefined;
}
