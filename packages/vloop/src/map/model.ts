/** The type of a parameter, or of each element of an array. */
export type ScalarType =
  | "Bool"
  | "Int8"
  | "Int16"
  | "Int32"
  | "Int64"
  | "UInt8"
  | "UInt16"
  | "UInt32"
  | "UInt64"
  | "Float32"
  | "Float64"
  | "String"
  | "Enum";

/** `Int64` and `UInt64` values are `bigint`; an `Enum` is the name of a choice. */
export type ScalarValue = boolean | number | bigint | string;

/** What a parameter can hold. */
export type ParameterValue = ScalarValue | readonly ScalarValue[];

/** Values by full parameter name. */
export type ParameterValues = Readonly<Record<string, ParameterValue>>;

/** One settable value of a target. */
export interface Parameter {
  readonly name: string;
  /** What a command calls it, such as `root.supply.gain`. */
  readonly fullName: string;
  readonly type: ScalarType;
  /** The number of elements, for an array. */
  readonly arrayLength: number | undefined;
  /** Inclusive limits, where they are narrower than the type's own. */
  readonly min: number | bigint | undefined;
  readonly max: number | bigint | undefined;
  /** The names that an `Enum` can take. Empty for other types. */
  readonly choices: readonly string[];
  /** Undefined while unset. A value that is set but not yet active shows as the type's zero. */
  readonly value: ParameterValue | undefined;
}

/** Parameters that the target checks, and makes active, together. */
export interface Component {
  readonly name: string;
  readonly fullName: string;
  /** A free label, such as `PID`. */
  readonly type: string;
  /** The root's own parameters are accepted, but never become active. */
  readonly isRoot: boolean;
  readonly parameters: readonly Parameter[];
  readonly components: readonly Component[];
}

/** Everything that can be set on a target. */
export interface ParameterMap {
  /** Major, minor and revision of the interface, if the map says. */
  readonly version: readonly number[] | undefined;
  /** The top-level components. A real target has one: its root. */
  readonly tree: readonly Component[];
  /** Every component, parents first. */
  readonly components: readonly Component[];
  /** Every parameter, by full name. */
  readonly parameters: ReadonlyMap<string, Parameter>;
}

export function sameValue(a: ParameterValue | undefined, b: ParameterValue | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  return a.length === b.length && a.every((element, index) => element === b[index]);
}

/** The type as a map spells it, such as `ArrayFloat64`. */
export function typeLabel({ type, arrayLength }: Pick<Parameter, "type" | "arrayLength">): string {
  return arrayLength === undefined ? type : `Array${type}`;
}
