import type * as z from "zod";

export type Schema = z.core.JSONSchema.JSONSchema;

export interface Key {
  /** The keys that lead to it, joined by dots. A list adds nothing to the path. */
  readonly path: string;
  readonly schema: Schema;
  readonly isRequired: boolean;
}

/** Every key of a JSON Schema at any depth, each ahead of the keys under it. */
export function keysOf(schema: Schema, parent = ""): Key[] {
  const own = Object.entries((schema.properties ?? {}) as Record<string, Schema>).flatMap(
    ([name, child]) => {
      const path = parent ? `${parent}.${name}` : name;
      const isRequired = schema.required?.includes(name) ?? false;
      return [{ path, schema: child, isRequired }, ...keysOf(child, path)];
    },
  );
  const { anyOf, oneOf, allOf, items, additionalProperties, definitions = {} } = schema;
  const inner = [anyOf, oneOf, allOf, items, additionalProperties, Object.values(definitions!)]
    .flat()
    .filter((part) => typeof part === "object");
  return [...own, ...inner.flatMap((part) => keysOf(part, parent))];
}
