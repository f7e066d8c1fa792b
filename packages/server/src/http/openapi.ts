import { forEachInTurns, version } from "@bowler-sdk/core";
import * as z from "zod";
import type { Route } from "./route.js";
import { FAILURE, RESPONSES } from "./wire/responses.js";

const OK = z.object({ code: z.literal("OK"), message: z.string() });

/** The OpenAPI 3.1 document of `routes`, made from the schemas that they validate with. */
export async function openApiDocument(routes: readonly Route[]): Promise<object> {
  const paths: Record<string, Record<string, object>> = {};
  await forEachInTurns(routes, (route) => {
    if (route.summary) (paths[route.path] ??= {})[route.method.toLowerCase()] = operationOf(route);
  });
  const schemas: Record<string, object> = {};
  await forEachInTurns(Object.entries<z.ZodObject>(RESPONSES), ([name, schema]) => {
    schemas[name] = jsonSchemaOf(schema.extend({ status: OK }));
  });
  return {
    openapi: "3.1.0",
    info: {
      title: "bowler-sdk",
      version,
      description: "Integers have up to 64 bits: parse them exactly.",
    },
    security: [{}, { token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: { ...schemas, Failure: jsonSchemaOf(FAILURE) },
    },
  };
}

function operationOf({ method, path, summary, query, body, response = "Empty" }: Route): object {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
  const inQuery = Object.entries<z.ZodType>(query instanceof z.ZodObject ? query.shape : {}).map(
    ([name, schema]) => ({ name, in: "query", schema: jsonSchemaOf(schema) }),
  );
  const named = (name: string): object => ({
    "application/json": { schema: { $ref: `#/components/schemas/${name}` } },
  });
  return {
    operationId: `${method}${path.replace("/v0", "")}`
      .toLowerCase()
      .replace(/\W+/g, "_")
      .replace(/_$/, ""),
    summary,
    parameters: [...inPath, ...inQuery],
    requestBody: body && {
      required: !body.safeParse({}).success,
      content: { "application/json": { schema: jsonSchemaOf(body) } },
    },
    responses: {
      200: {
        description: "Success",
        content:
          typeof response === "string"
            ? named(response)
            : Object.fromEntries([response.mediaType].flat().map((type) => [type, {}])),
      },
      default: { description: "A refusal or a failure", content: named("Failure") },
    },
  };
}

function jsonSchemaOf(schema: z.ZodType): object {
  const result = z.toJSONSchema(schema, {
    io: "input",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      if (zodSchema._zod.def.type === "bigint") jsonSchema.type = "integer";
      if (jsonSchema.type === "integer") delete jsonSchema.anyOf;
      // Zod bounds every integer by what a double holds, which says nothing of the API.
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
  return { ...result, $schema: undefined };
}
