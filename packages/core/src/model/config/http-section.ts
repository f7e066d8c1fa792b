import { isIPv4 } from "node:net";
import * as z from "zod";
import { rangeWhenEnabled, type Report, rule } from "./rule.js";
import { int } from "./scalars.js";
import type { HttpConfig } from "./types.js";

const section = z.object({
  enabled: z.boolean().default(true).describe("Whether `bowler run` serves HTTP."),
  bind: z
    .string()
    .default("127.0.0.1")
    .describe("The address to listen on. Any but loopback needs a token."),
  port: int()
    .default(8080)
    .describe("The port to listen on, up to 65535. With 0, the system chooses one."),
  cors_allowed_origins: z
    .union([z.string(), z.array(z.string())])
    .default([])
    .describe(
      "The origins of other web pages that may use the API. One `*` in an entry matches any text.",
    ),
  cors_allow_credentials: z
    .boolean()
    .default(false)
    .describe("Whether those pages may send credentials. It cannot be true with the origin `*`."),
  thread_pool_size: int()
    .default(40)
    .describe("This has no effect, and is accepted so that Anolis's files load."),
  auth_enabled: z.boolean().default(false).describe("Whether requests need a bearer token."),
  auth_token: z
    .string()
    .default("")
    .describe(
      "The bearer token. Default: the variable `BOWLER_API_TOKEN`, or else `ANOLIS_API_TOKEN`.",
    ),
  auth_exempt_loopback: z
    .boolean()
    .default(false)
    .describe("Whether clients on this computer may leave the token out."),
  allow_insecure_bind: z
    .boolean()
    .default(false)
    .describe("Whether a network may be served without a token."),
  tls_cert_path: z
    .string()
    .optional()
    .describe("A PEM certificate, for serving HTTPS. It needs `tls_key_path`."),
  tls_key_path: z.string().optional().describe("The certificate's key, as a PEM file."),
});

type Section = z.output<typeof section>;

export const httpSchema = section.check(
  rangeWhenEnabled<Section>("port", 0, 65_535),
  rangeWhenEnabled<Section>("thread_pool_size", 1),
  rule<Section>(["enabled", "cors_allowed_origins", "cors_allow_credentials"], (http, report) => {
    if (http.enabled && http.cors_allow_credentials && originsOf(http).includes("*")) {
      report(["cors_allow_credentials"], 'cannot be true while cors_allowed_origins has "*"');
    }
  }),
  rule<Section>(["enabled"], ({ enabled, tls_cert_path, tls_key_path }, report) => {
    if (enabled && !tls_cert_path !== !tls_key_path) {
      const missing = tls_cert_path ? "tls_key_path" : "tls_cert_path";
      report([missing], "missing; HTTPS needs both tls_cert_path and tls_key_path");
    }
  }),
);

function originsOf(http: Section): string[] {
  return [http.cors_allowed_origins].flat();
}

/** Whether a host name or address can be reached from this machine alone. */
export function isLoopback(host: string): boolean {
  const address = host
    .toLowerCase()
    .replace(/^\[|\]$/g, "")
    .replace(/^::ffff:/, "");
  return ["localhost", "::1"].includes(address) || (isIPv4(address) && address.startsWith("127."));
}

export function resolveHttp(
  http: Section,
  locateFile: (path: string) => string,
  warn: Report,
): HttpConfig {
  if (http.enabled && !http.auth_enabled) {
    if (http.auth_token) warn(["http", "auth_token"], "not asked for unless auth_enabled is true");
    if (!isLoopback(http.bind) && !http.allow_insecure_bind) {
      warn(["http", "bind"], "will be refused without auth_enabled or allow_insecure_bind");
    }
  }
  return {
    ...http,
    cors_allowed_origins: originsOf(http),
    tls_cert_path: http.tls_cert_path ? locateFile(http.tls_cert_path) : undefined,
    tls_key_path: http.tls_key_path ? locateFile(http.tls_key_path) : undefined,
  };
}
