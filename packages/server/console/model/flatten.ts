import type { ApiVariable, ApiVariableValue } from "./wire.js";

/** The most parts of one variable that are shown. */
const MAX_PARTS = 100;

/** A variable as rows: lists and maps by their members, and a frame also by its position. */
export function flatten(variable: ApiVariable): ApiVariable[] {
  const parts: ApiVariable[] = [];
  function visit(name: string, value: ApiVariableValue): void {
    if (parts.length >= MAX_PARTS) return;
    if (value.type === "list" && value.items.length > 0) {
      value.items.forEach((item, index) => visit(`${name}[${index}]`, item));
    } else if (value.type === "map" && value.entries.length > 0) {
      for (const entry of value.entries) visit(`${name}.${entry.name}`, entry.value);
    } else {
      parts.push({ name, value });
    }
    if (value.type !== "transform") return;
    for (const axis of ["x", "y", "z"] as const) {
      visit(`${name}.${axis}`, { type: "double", double: value[axis] });
    }
  }
  visit(variable.name, variable.value);
  return parts;
}
