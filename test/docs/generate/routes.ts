import * as z from "zod";
import type { Route } from "../../../packages/server/src/http/route.js";
import { ROUTES } from "../../../packages/server/src/http/routes/index.js";
import { code, table } from "./markdown.js";
import type { Schema } from "./schema-keys.js";

function parametersOf({ query, body }: Route) {
  const input = query ?? body;
  if (!input) return "";
  const { properties = {}, required = [] } = z.toJSONSchema(input, {
    io: "input",
    unrepresentable: "any",
  });
  const names = Object.entries(properties).map(([name, schema]) => {
    if (query && (schema as Schema).type === "array") return `${name}…`;
    return required.includes(name) ? name : `${name}?`;
  });
  return names.map(code).join(", ");
}

/** The routes of the API. Those without a summary serve the console's files. */
export function routeRegions() {
  const rows = ROUTES.filter(({ summary }) => summary).map((route) => [
    code(`${route.method} ${route.path}`),
    parametersOf(route),
    route.summary!,
  ]);
  return { routes: table(["Route", "Parameters", "What it gives or does"], rows) };
}
