// The checks of the component library that real targets are built from.
import type { Component, ParameterValues } from "../map/model.js";

/** Judges a component's pending values, by short name. Returns why they are refused, if they are. */
export type ComponentCheck = (values: ParameterValues) => string | undefined;

type Numbers = readonly number[];

const LIBRARY = new Map<string, { needs: readonly string[]; check: ComponentCheck }>([
  ["LimitRange", { needs: ["lower_threshold", "upper_threshold", "dead_zone[]"], check: range }],
  ["RST", { needs: ["r[]", "s[]", "t[]"], check: rst }],
  ["PID", { needs: ["pre_warping_frequency", "control_period"], check: pid }],
]);

/** A type is a free label, so the component must have the library's parameters too. */
export function libraryCheck({ type, parameters }: Component): ComponentCheck | undefined {
  const known = LIBRARY.get(type);
  const names = parameters.map(({ name, arrayLength }) => (arrayLength ? `${name}[]` : name));
  return known?.needs.every((name) => names.includes(name)) ? known.check : undefined;
}

function range(values: ParameterValues): string | undefined {
  const [from = 0, to = 0] = values.dead_zone as Numbers;
  if (from > to) return "the dead zone ends before it begins";
  const isReversed = (values.lower_threshold as number) > (values.upper_threshold as number);
  return isReversed ? "the lower threshold is above the upper one" : undefined;
}

function pid(values: ParameterValues): string | undefined {
  const frequency = Number(values.pre_warping_frequency);
  const angle = Math.PI * frequency * Number(values.control_period);
  const warp = (2 * Math.PI * frequency) / Math.tan(angle);
  return warp ? undefined : "the pre-warping frequency and control period give no coefficients";
}

function rst(values: ParameterValues): string | undefined {
  const zero = ["r", "s", "t"].find((name) => (values[name] as Numbers)[0] === 0);
  if (zero) return `${zero} begins with 0`;
  const unstable = ["s", "t"].find((name) => isUnstable(values[name] as Numbers));
  return unstable && `${unstable} is unstable`;
}

function isUnstable(all: Numbers): boolean {
  const c = all.includes(0) ? all.slice(0, all.indexOf(0)) : all;
  const sum = (terms: Numbers): number => terms.reduce((total, term) => total + term, 0);
  const [first = 1] = c;
  return (
    sum(c.filter((_, k) => k % 2 === 1)) > sum(c.filter((_, k) => k % 2 === 0)) ||
    sum(c) / sum(c.map(Math.abs)) < -1e-7 ||
    c.some((term, k) => k >= 3 && first - (term * (c[k - 1] ?? 0)) / first <= 0)
  );
}
