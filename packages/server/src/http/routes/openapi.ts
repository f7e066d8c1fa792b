import { ANSWERED, route } from "../route.js";
import { sendJson } from "../send.js";

export const openApiRoute = route({
  method: "GET",
  path: "/v0/openapi.json",
  summary: "This document",
  response: { mediaType: "application/json" },
  async handle({ routes, response }) {
    const { openApiDocument } = await import("../openapi.js");
    sendJson(response, 200, JSON.stringify(openApiDocument(routes)));
    return ANSWERED;
  },
});
