import { formatValue, shortestFloat32 } from "@bowler-sdk/vloop";
import type { Component, Parameter, ParameterValue, ParameterValues } from "@bowler-sdk/vloop";
import { printable, type Row, table } from "../../table.js";
import type { View } from "./view.js";

export function renderTree(view: View): string {
  const rowsOf = (component: Component, indent: string): Row[] => [
    [indent + printable(component.name), printable(component.type)],
    ...component.parameters.map((parameter): Row => {
      const { status, value } = view.state(parameter.fullName);
      const { name, type, arrayLength } = parameter;
      return [
        `${indent}  ${printable(name)}`,
        arrayLength === undefined ? type : `${type}[${arrayLength}]`,
        bounds(parameter),
        status,
        value === undefined ? "" : show(parameter, value),
      ];
    }),
    ...component.components.flatMap((child) => rowsOf(child, `${indent}  `)),
  ];
  return table(view.map.tree.flatMap((top) => rowsOf(top, "")));
}

/** Written by hand, since `JSON.stringify` cannot write a 64-bit integer. */
export function renderJson(view: View): string {
  const parameters = [...view.map.parameters.values()].map((parameter) => {
    const { fullName: name, type, arrayLength: length, min, max } = parameter;
    const choices = type === "Enum" ? parameter.choices : undefined;
    const fields = Object.entries({ name, type, length, min, max, choices, ...view.state(name) });
    const members = fields.flatMap(([key, value]) =>
      value === undefined ? [] : [`"${key}":${formatValue(value)}`],
    );
    return `{${members.join(",")}}`;
  });
  const phase = JSON.stringify(view.client?.phase ?? null);
  return `{"phase":${phase},"parameters":[${parameters.join(",")}]}`;
}

export function renderDifference(view: View, values: ParameterValues): string {
  const rows = [...view.map.parameters.values()].flatMap((parameter): Row[] => {
    const next = values[parameter.fullName];
    if (next === undefined) return [];
    const { status, value } = view.state(parameter.fullName);
    const before = value === undefined || status === "unknown" ? status : show(parameter, value);
    const after = show(parameter, next);
    return before === after ? [] : [[printable(parameter.fullName), before, "->", after]];
  });
  const summary = `${rows.length} to change, ${Object.keys(values).length - rows.length} the same`;
  return rows.length > 0 ? `${table(rows)}\n${summary}` : summary;
}

function show(parameter: Parameter, value: ParameterValue): string {
  if (typeof value === "object") return `[${value.map((one) => show(parameter, one)).join(", ")}]`;
  const isSingle = parameter.type === "Float32" && typeof value === "number";
  return formatValue(isSingle ? shortestFloat32(value) : value);
}

function bounds(parameter: Parameter): string {
  const [min, max] = [parameter.min, parameter.max].map((limit) =>
    limit === undefined ? undefined : show(parameter, limit),
  );
  if (min && max) return `${min} to ${max}`;
  if (min) return `at least ${min}`;
  return max ? `at most ${max}` : parameter.choices.map(printable).join(" | ");
}
