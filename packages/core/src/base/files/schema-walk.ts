import type { z } from "zod";
import { isMapping, type KeyPath } from "./document.js";

type Schema = z.core.$ZodTypes;

export interface SchemaVisitor {
  /** Gives the value to use for a scalar. */
  scalar(schema: Schema, value: unknown, path: KeyPath): unknown;
  /** Hears of a key that `schema` does not have. The key is left out of the copy. */
  unknownKey(path: KeyPath, known: readonly string[], strict: boolean): void;
  /** Hears of an object that stands for a mapping and is none, which zod would let pass. */
  notAMapping(path: KeyPath, found: object): void;
}

/** Copies `value` with its schema at hand, which zod's own errors do not offer. */
export function walk(
  outer: z.core.$ZodType,
  value: unknown,
  visitor: SchemaVisitor,
  path: KeyPath = [],
): unknown {
  const schema = unwrap(outer);
  if (typeof value !== "object" || value === null) return visitor.scalar(schema, value, path);
  const { def } = schema._zod;
  if (def.type === "union") {
    const option = onlyOptionFor(def, value);
    return option ? walk(option, value, visitor, path) : value;
  }
  if (Array.isArray(value)) {
    if (def.type !== "array" && def.type !== "tuple") return value;
    return value.map((item: unknown, index) => {
      const element = def.type === "array" ? def.element : def.items[index];
      return element ? walk(element, item, visitor, [...path, index]) : item;
    });
  }
  if (def.type !== "object" && def.type !== "record") return value;
  if (!isMapping(value)) visitor.notAMapping(path, value);

  const entries: [string, unknown][] = [];
  for (const [key, child] of Object.entries(value)) {
    const member = def.type === "record" ? def.valueType : memberOf(def, key);
    if (member) {
      entries.push([key, walk(member, child, visitor, [...path, key])]);
    } else if (def.type === "object" && child !== undefined) {
      visitor.unknownKey([...path, key], Object.keys(def.shape), def.catchall !== undefined);
    }
  }
  return Object.fromEntries(entries);
}

function memberOf(def: z.core.$ZodObjectDef, key: string): z.core.$ZodType | undefined {
  if (Object.hasOwn(def.shape, key)) return def.shape[key];
  return def.catchall?._zod.def.type === "never" ? undefined : def.catchall;
}

/** The schema that decides what input is accepted, without defaults and transforms around it. */
function unwrap(schema: z.core.$ZodType): Schema {
  const { def } = (schema as Schema)._zod;
  if ("innerType" in def) return unwrap(def.innerType);
  if (def.type === "pipe") return unwrap(def.in);
  return def.type === "lazy" ? unwrap(def.getter()) : (schema as Schema);
}

/** The option that `value` must be meant for: the one of its shape, or the one with its keys. */
function onlyOptionFor(union: z.core.$ZodUnionDef, value: object): Schema | undefined {
  const shapes = Array.isArray(value) ? ["array", "tuple"] : ["object", "record", "union"];
  let options = union.options.map(unwrap).filter(({ _zod }) => shapes.includes(_zod.def.type));
  if (options.length > 1 && isMapping(value)) {
    options = options.filter(
      ({ _zod: { def } }) =>
        def.type !== "object" ||
        Object.entries(def.shape).every(([key, { _zod: member }]) =>
          value[key] === undefined
            ? member.optin !== undefined
            : (member.values?.has(value[key] as string) ?? true),
        ),
    );
  }
  return options.length === 1 ? options[0] : undefined;
}
