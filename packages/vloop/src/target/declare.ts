import { validateValue } from "../commands/validate.js";
import { VloopError } from "../errors.js";
import type { ComponentCheck } from "../map/checks.js";
import { typeLabel } from "../map/model.js";
import type { ParameterMap, ParameterValue, ScalarType } from "../map/model.js";
import { readMap } from "../map/parse-map.js";
import { refuseMisspeltKey } from "../misspelt-keys.js";

const COMPONENT_KEYS = Object.keys({
  type: 0,
  parameters: 0,
  components: 0,
  check: 0,
} satisfies Record<keyof ComponentDeclaration, 0>);

/** A parameter of a reference target. */
export interface ParameterDeclaration {
  readonly type: ScalarType;
  /** Makes it an array of this many elements. */
  readonly arrayLength?: number;
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  /** The names that an `Enum` can take. */
  readonly choices?: readonly string[];
  /** What it starts with. Without one it starts unset, as on a real target. */
  readonly value?: ParameterValue;
}

/** The JavaScript type of a declared parameter's value. */
export type DeclaredValue<Declared> = (
  Declared extends { readonly choices: readonly (infer Choice)[] }
    ? Choice
    : Declared extends { readonly type: "Bool" }
      ? boolean
      : Declared extends { readonly type: "String" }
        ? string
        : Declared extends { readonly type: "Int64" | "UInt64" }
          ? bigint
          : number
) extends infer Element
  ? Declared extends { readonly arrayLength: number }
    ? readonly Element[]
    : Element
  : never;

/** A component of a reference target. */
export interface ComponentDeclaration {
  /** A free label. `LimitRange`, `PID` and `RST` bring the checks of the real ones. */
  readonly type?: string;
  readonly parameters?: Readonly<Record<string, ParameterDeclaration>>;
  readonly components?: Readonly<Record<string, ComponentDeclaration>>;
  readonly check?: ComponentCheck;
}

/** What a reference target is made of. */
export interface TargetDefinition {
  readonly map: ParameterMap;
  /** By the component's full name. Each replaces the check that the component's type brings. */
  readonly checks?: Readonly<Record<string, ComponentCheck>>;
}

/**
 * Declares a component, inferring the types of the values that its check is given.
 *
 * @example
 * ```ts
 * import { defineComponent } from "bowler-sdk/vloop";
 *
 * const window = defineComponent({
 *   parameters: { low: { type: "Float64" }, high: { type: "Float64" } },
 *   check: ({ low, high }) => (low < high ? undefined : "low must be below high"),
 * });
 * ```
 */
export function defineComponent<const Declared extends Record<string, ParameterDeclaration>>(
  component: Omit<ComponentDeclaration, "parameters" | "check"> & {
    readonly parameters: Declared;
    /** Returns why the pending values are refused, if they are. */
    readonly check?: (values: {
      readonly [Name in keyof Declared]: DeclaredValue<Declared[Name]>;
    }) => string | undefined;
  },
): ComponentDeclaration {
  return component as ComponentDeclaration;
}

/**
 * Declares a target for {@link ReferenceTarget} by its root, which is named `root` by default.
 *
 * @example
 * ```ts
 * import { defineTarget } from "bowler-sdk/vloop";
 *
 * const { map } = defineTarget({
 *   components: { supply: { parameters: { gain: { type: "Float64", min: 0, max: 10 } } } },
 * });
 * console.log([...map.parameters.keys()]); // ["root.supply.gain"]
 * ```
 */
export function defineTarget(
  root: Pick<ComponentDeclaration, "parameters" | "components"> & { readonly name?: string },
): TargetDefinition {
  const checks = new Map<string, ComponentCheck>();
  const toEntry = (path: readonly string[], declared: ComponentDeclaration): object => {
    refuseMisspeltKey("INVALID_MAP", path.join("."), declared, COMPONENT_KEYS);
    if (declared.check) checks.set(path.join("."), declared.check);
    return {
      name: checkedName(path),
      type: declared.type ?? "Component",
      parameters: Object.entries(declared.parameters ?? {}).map(([name, parameter]) =>
        parameterEntry([...path, name], parameter),
      ),
      components: Object.entries(declared.components ?? {}).map(([name, child]) =>
        toEntry([...path, name], child),
      ),
    };
  };
  const top = toEntry([root.name ?? "root"], { ...root, type: "Root" });
  const map = readMap([{ version: [0, 1, 0] }, top]);
  for (const parameter of map.parameters.values()) {
    if (parameter.value !== undefined) validateValue(parameter, parameter.value);
  }
  return { map, checks: Object.fromEntries(checks) };
}

function parameterEntry(path: readonly string[], declared: ParameterDeclaration): object {
  const { type, arrayLength, choices, min, max, value, ...others } = declared;
  const [unknownKey] = Object.keys(others);
  if (unknownKey !== undefined) {
    const expected = "expected type, arrayLength, choices, min, max or value";
    throw new VloopError(
      "INVALID_MAP",
      `${path.join(".")} has the key "${unknownKey}"; ${expected}`,
    );
  }
  return {
    name: checkedName(path),
    type: typeLabel({ type, arrayLength }),
    length: arrayLength ?? 1,
    fields: choices,
    limit_min: min,
    limit_max: max,
    value,
  };
}

function checkedName(path: readonly string[]): string {
  const name = path.at(-1) ?? "";
  if (/^[a-z0-9]+(_[a-z0-9]+)*$/.test(name)) return name;
  const rule = "lower-case letters and digits, joined by single underscores";
  throw new VloopError("INVALID_MAP", `"${name}" in ${path.join(".")} must be ${rule}`);
}
