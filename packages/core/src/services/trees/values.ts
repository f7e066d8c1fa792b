/** What a blackboard entry or a port holds. An integer is a bigint, and a double a number. */
export type TreeValue = boolean | bigint | number | string;

/** The JavaScript type of each type of port. */
export interface PortTypes {
  bool: boolean;
  int64: bigint;
  double: number;
  string: string;
}

export type DataType = keyof PortTypes;

export const DATA_TYPES: readonly DataType[] = ["bool", "int64", "double", "string"];

const BOOLEANS = new Map([
  ...["true", "True", "TRUE", "1"].map((text) => [text, true] as const),
  ...["false", "False", "FALSE", "0"].map((text) => [text, false] as const),
]);

/** Numbers this close count as equal, as in BehaviorTree.CPP. */
export const EPSILON = 1.1920929e-7;

export function isDataType(name: unknown): name is DataType {
  return DATA_TYPES.some((type) => type === name);
}

export function typeOf(value: TreeValue): DataType {
  if (typeof value === "boolean") return "bool";
  if (typeof value === "bigint") return "int64";
  return typeof value === "number" ? "double" : "string";
}

/** `value` as `type`. Text is parsed; a number converts only if nothing is lost. */
export function convert<T extends DataType>(value: TreeValue, type: T): PortTypes[T] | undefined;
export function convert(value: TreeValue, type: DataType): TreeValue | undefined {
  if (type === "string") return toText(value);
  if (typeof value === "string") return parseLiteral(value.trim(), type);
  const number = Number(value);
  switch (type) {
    case "bool":
      return number === 0 || number === 1 ? number === 1 : undefined;
    case "double":
      return typeof value === "bigint" && BigInt(number) !== value ? undefined : number;
    case "int64":
      return Number.isInteger(number) ? within64Bits(BigInt(value)) : undefined;
  }
}

export function toText(value: TreeValue): string {
  if (typeof value === "number") return value.toFixed(6);
  return String(typeof value === "boolean" ? Number(value) : value);
}

function parseLiteral(text: string, type: Exclude<DataType, "string">): TreeValue | undefined {
  switch (type) {
    case "bool":
      return BOOLEANS.get(text);
    case "double":
      return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))
        ? Number(text)
        : undefined;
    case "int64": {
      // What follows the digits is ignored, as existing trees expect. The loader warns of it.
      const [digits] = /^[+-]?\d+/.exec(text) ?? [];
      return digits === undefined ? undefined : within64Bits(BigInt(digits));
    }
  }
}

function within64Bits(integer: bigint): bigint | undefined {
  return BigInt.asIntN(64, integer) === integer ? integer : undefined;
}
