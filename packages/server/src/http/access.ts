import type { IncomingMessage, ServerResponse } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { BowlerError, type HttpConfig, isLoopback } from "@bowler-sdk/core";
import { bearerCheck } from "../bearer-token.js";
import { OWN_PAGE_HEADER } from "../client/transport.js";

/** Decides who may use the API, before any route sees the request. */
export class Access {
  readonly #config: HttpConfig;
  readonly #isAuthorized: ReturnType<typeof bearerCheck> | undefined;
  /** Most requests repeat the last one's Host. */
  #knownHost: string | undefined;

  /** Throws if the config would open the machine to a network by accident. */
  constructor(config: HttpConfig) {
    const { BOWLER_API_TOKEN, ANOLIS_API_TOKEN } = process.env;
    const token = (config.auth_token || BOWLER_API_TOKEN || (ANOLIS_API_TOKEN ?? "")).trim();
    if (config.auth_enabled && token === "") {
      const advice = "set http.auth_token, BOWLER_API_TOKEN or ANOLIS_API_TOKEN";
      throw new BowlerError(
        "TOKEN_MISSING",
        `http.auth_enabled is true, but there is no token; ${advice}`,
      );
    }
    if (!config.auth_enabled && !config.allow_insecure_bind && !isLoopback(config.bind)) {
      const advice = "set http.auth_enabled with a token, or http.allow_insecure_bind";
      const problem = `http.bind "${config.bind}" would let a network drive the machine; ${advice}`;
      throw new BowlerError("INSECURE_BIND", problem);
    }
    this.#config = config;
    this.#isAuthorized = config.auth_enabled ? bearerCheck(token) : undefined;
  }

  /** Adds the CORS headers, and throws unless the request may go on. */
  admit(
    request: IncomingMessage,
    response: ServerResponse,
    { needsToken = true, stops = false } = {},
  ): void {
    const { host = "", origin } = request.headers;
    const isListed = origin !== undefined && this.#allowOrigin(origin, request, response);
    const hasToken = this.#isAuthorized?.(request.headers.authorization) ?? false;
    const isGuarded = this.#isAuthorized !== undefined && !this.#isExempt(request);

    // A web page can point its own DNS name at this machine, but that name then shows in Host.
    if (!isGuarded && !hasToken && !this.#config.allow_insecure_bind && !this.#isOurs(host)) {
      throw new BowlerError(
        "HOST_NOT_ALLOWED",
        "host not allowed: use localhost or the bound address",
      );
    }
    if (request.method === "POST") {
      const isTrusted = isGuarded || hasToken;
      if (origin !== undefined && !isListed && !this.#isOwnPage(request, { isTrusted, stops })) {
        throw new BowlerError(
          "ORIGIN_NOT_ALLOWED",
          "origin not allowed: list it in http.cors_allowed_origins",
        );
      }
      // The check is against pages, whose POSTs all have an origin. `curl -d` must still stop a machine.
      if (!stops || origin !== undefined) checkMediaType(request);
    }
    if (isGuarded && needsToken && !hasToken) {
      response.setHeader("www-authenticate", "Bearer");
      throw new BowlerError(
        "UNAUTHENTICATED",
        "unauthorized: send the token as Authorization: Bearer",
      );
    }
  }

  /** Says which methods and headers a page may use. */
  describe(request: IncomingMessage, response: ServerResponse): void {
    const asked = request.headers["access-control-request-headers"]?.toLowerCase() ?? "";
    const extra = ["Authorization", "Last-Event-ID"].filter((name) =>
      asked.includes(name.toLowerCase()),
    );
    response.setHeader("access-control-allow-methods", "GET, POST, OPTIONS");
    response.setHeader("access-control-allow-headers", ["Content-Type", ...extra].join(", "));
  }

  #allowOrigin(origin: string, request: IncomingMessage, response: ServerResponse): boolean {
    const entry = this.#config.cors_allowed_origins.find((allowed) => matches(allowed, origin));
    if (entry !== "*") response.setHeader("vary", "Origin");
    if (entry === undefined) return false;
    response.setHeader("access-control-allow-origin", entry === "*" ? "*" : origin);
    if (this.#config.cors_allow_credentials)
      response.setHeader("access-control-allow-credentials", "true");
    this.describe(request, response);
    return true;
  }

  /** `isTrusted` says that the token decides, so the name that the page was loaded by does not. */
  #isOwnPage(
    { headers }: IncomingMessage,
    { isTrusted, stops }: { isTrusted: boolean; stops: boolean },
  ): boolean {
    const pageHost = headers.origin?.replace(/^https?:\/\//, "") ?? "";
    // A proxy may have rewritten Host. No page of another origin can send either of these headers,
    // and the second is for plain HTTP, where a browser leaves out the first.
    const site = headers["sec-fetch-site"] ?? (headers[OWN_PAGE_HEADER] && "same-origin");
    if (pageHost !== headers.host && site !== "same-origin") return false;
    // Any site can point its own name at a proxy, and be of the same origin. It may then only stop.
    return isTrusted || this.#isOurs(pageHost) || (stops && pageHost !== headers.host);
  }

  #isExempt({ socket }: IncomingMessage): boolean {
    return this.#config.auth_exempt_loopback && isLoopback(socket.remoteAddress ?? "");
  }

  #isOurs(host: string): boolean {
    if (host === this.#knownHost) return true;
    const { bind, allow_insecure_bind } = this.#config;
    const name = host
      .toLowerCase()
      .replace(/:\d+$/, "")
      .replace(/^\[|\]$/g, "");
    const own = hostname().toLowerCase();
    const isOurs =
      isLoopback(name) ||
      name === bind.toLowerCase() ||
      (allow_insecure_bind && (isIP(name) !== 0 || name === own || name === `${own}.local`));
    if (isOurs) this.#knownHost = host;
    return isOurs;
  }
}

function matches(entry: string, origin: string): boolean {
  const star = entry.indexOf("*");
  if (star < 0) return entry === origin;
  const [prefix, suffix] = [entry.slice(0, star), entry.slice(star + 1)];
  return origin.length >= entry.length - 1 && origin.startsWith(prefix) && origin.endsWith(suffix);
}

/** A form or a simple request from a page cannot have this media type without a preflight. */
function checkMediaType({ headers }: IncomingMessage): void {
  const hasBody =
    headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
  if (hasBody && !/^application\/json\s*(;|$)/i.test(headers["content-type"] ?? "")) {
    throw new BowlerError("BODY_NOT_JSON", "a body must have Content-Type: application/json");
  }
}
