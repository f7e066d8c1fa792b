import { type ApiArgument, ApiError, type ApiValue } from "@bowler-sdk/server";

const BOOLEANS = new Map(
  Object.entries({ true: true, on: true, 1: true, false: false, off: false, 0: false }),
);

/** Reads each `name=value` as its declared type, so that `007` stays text for a string. */
export function parseArguments(
  pairs: readonly string[],
  declared: Readonly<Record<string, Pick<ApiArgument, "type">>>,
  noun = "argument",
): Record<string, ApiValue> {
  const args = new Map<string, ApiValue>();
  for (const pair of pairs) {
    const [, name, text = ""] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (name === undefined) throw refusal(`expected name=value, found "${pair}"`);
    if (args.has(name)) throw refusal(`${noun} "${name}" is given twice`);
    // An unknown name is sent as text, because the machine's error for it lists the real ones.
    const type = (Object.hasOwn(declared, name) && declared[name]?.type) || "string";
    const value = parseValue(type, text);
    if (!value) throw refusal(`${noun} "${name}" must be of type ${type}, but is "${text}"`);
    args.set(name, value);
  }
  return Object.fromEntries(args);
}

function parseValue(type: ApiValue["type"], text: string): ApiValue | undefined {
  const integer = /^([+-]?\d+|0x[\da-f]+)$/i.test(text) ? BigInt(text) : undefined;
  switch (type) {
    case "double": {
      const isNumber =
        /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
      return isNumber ? { type, double: Number(text) } : undefined;
    }
    case "int64":
      return integer === undefined ? undefined : { type, int64: integer };
    case "uint64":
      return integer === undefined ? undefined : { type, uint64: integer };
    case "bool": {
      const bool = BOOLEANS.get(text.toLowerCase());
      return bool === undefined ? undefined : { type, bool };
    }
    case "bytes":
      return { type, base64: text };
    default:
      return { type: "string", string: text };
  }
}

function refusal(problem: string): ApiError {
  return new ApiError("INVALID_ARGUMENT", problem);
}
