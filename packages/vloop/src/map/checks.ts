// The checks of the component library that real targets are built from.
import type { Component, ParameterValues } from "./model.js";

/** Checks a component's pending values, by short name. Returns the reason if it refuses them. */
export type ComponentCheck = (values: ParameterValues) => string | undefined;

type Numbers = readonly number[];

/** What is known of one type's check. */
export interface LibraryType {
  /** The parameters that mark the type. Those of an array end in `[]`. */
  readonly needs: readonly string[];
  /** It reads only those. Absent if the check never fails. */
  readonly check?: ComponentCheck;
  /** The target checks more than `check` does. */
  readonly isPartial?: boolean;
}

const LIBRARY = new Map<string, LibraryType>([
  ["LimitRange", { needs: ["lower_threshold", "upper_threshold", "dead_zone[]"], check: range }],
  ["RST", { needs: ["r[]", "s[]", "t[]"], check: rst }],
  ["PID", { needs: ["pre_warping_frequency", "control_period"], check: pid, isPartial: true }],
  ["FIRFilter", { needs: ["coefficients[]"] }],
  ["IIRFilter", { needs: ["numerator_coefficients[]", "denominator_coefficients[]"] }],
  ["LimitRate", { needs: ["change_rate"] }],
  ["LimitRms", { needs: ["rms_limit_min", "rms_limit_max", "rms_time_constant"] }],
  ["LimitIntegral", { needs: ["integral_limit", "integral_limit_time_window"] }],
]);

/** A type is a free label, so the component must have the library's parameters too. */
export function libraryType({ type, parameters }: Component): LibraryType | undefined {
  const known = LIBRARY.get(type);
  const names = parameters.map(({ name, arrayLength }) => (arrayLength ? `${name}[]` : name));
  return known?.needs.every((name) => names.includes(name)) ? known : undefined;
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
