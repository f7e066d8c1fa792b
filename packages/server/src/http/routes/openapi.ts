import { ANSWERED, route, type Route } from "../route.js";
import { sendJson } from "../send.js";

const documents = new WeakMap<readonly Route[], Promise<string>>();

export const openApiRoute = route({
  method: "GET",
  path: "/v0/openapi.json",
  summary: "The OpenAPI document of this API",
  response: { mediaType: "application/json" },
  async handle({ routes, response }) {
    const document = documents.get(routes) ?? write(routes);
    documents.set(routes, document);
    sendJson(response, 200, await document);
    return ANSWERED;
  },
});

async function write(routes: readonly Route[]): Promise<string> {
  const { openApiDocument } = await import("../openapi.js");
  return JSON.stringify(await openApiDocument(routes));
}
