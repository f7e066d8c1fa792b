import type { IncomingMessage, ServerResponse } from "node:http";
import { inspect } from "node:util";
import { BowlerError, isBowlerError } from "@bowler-sdk/core";
import { stringifyJson } from "../client/json.js";
import type { Access } from "./access.js";
import { failureOf } from "./failure.js";
import { parseBody, parseQuery, readBody } from "./input.js";
import { RouteTable } from "./route-table.js";
import { ANSWERED, type Site } from "./route.js";
import { sendJson, sendOk } from "./send.js";

/** The request listener of a site. */
export function responder(
  site: Site,
  access: Access,
): (request: IncomingMessage, response: ServerResponse) => void {
  const table = new RouteTable(site.routes);
  const { runtime, routes, openedAt, readOnly, streams } = site;

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = "", url = "" } = request;
    const mark = url.indexOf("?");
    const path = mark < 0 ? url : url.slice(0, mark);
    const match = table.find(method === "HEAD" ? "GET" : method, path);
    // A browser sends no token with a preflight.
    const isPreflight = method === "OPTIONS" && path.startsWith("/v0/");
    access.admit(request, response, {
      needsToken: !isPreflight && !match?.route.open,
      forgiving: match?.route.forgiving,
    });
    if (isPreflight) {
      access.describe(request, response);
      response.writeHead(204).end();
      return;
    }
    if (!match) throw new BowlerError("ROUTE_NOT_FOUND", `route not found: ${method} ${path}`);

    const { route, params } = match;
    if (readOnly && route.method !== "GET") {
      throw new BowlerError("READ_ONLY", `${method} ${path} was refused: this server only shows`);
    }
    route.requires?.(runtime);
    const query = parseQuery(route, url.slice(path.length));
    const body = route.body && parseBody(route, await readBody(request));
    const pending = route.handle({
      runtime,
      routes,
      openedAt,
      readOnly,
      streams,
      params,
      query,
      body,
      request,
      response,
    });
    const reply: unknown = pending instanceof Promise ? await pending : pending;
    if (reply !== ANSWERED) sendOk(response, stringifyJson(reply).slice(1, -1));
  }

  return (request, response) => {
    respond(request, response).catch((error: unknown) => {
      if (!isBowlerError(error)) runtime.log.error(`an HTTP request failed: ${inspect(error)}`);
      const { http, body } = failureOf(error);
      if (response.headersSent) response.destroy();
      else sendJson(response, http, stringifyJson(body));
    });
  };
}
