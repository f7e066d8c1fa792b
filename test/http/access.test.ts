import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { request } from "node:https";
import { join } from "node:path";
import { loadConfig } from "bowler-sdk";
import { checkHttpConfig } from "bowler-sdk/server";
import { afterEach, expect, it, vi } from "vitest";
import { tempFolder } from "../support/files.js";
import { describeWith, program } from "../support/needs.js";
import { send, serve } from "./served.js";

const TOKEN = "s3cret-token";
const AUTH = { auth_enabled: true, auth_token: TOKEN };
const bearer = { authorization: `Bearer ${TOKEN}` };

afterEach(() => vi.unstubAllEnvs());

it.each([
  [{}, { origin: "http://other.example" }, 403],
  [{}, { origin: "null" }, 403],
  [{}, { origin: "http://localhost:1", host: "localhost:2" }, 403],
  [{}, { host: "other.example" }, 403],
  [{}, { host: "127.0.0.1.other.example" }, 403],
  [{ cors_allowed_origins: "*" }, { origin: "http://ui.lab", "content-type": "text/plain" }, 415],
  [{}, { "content-type": "application/x-www-form-urlencoded" }, 200],
  [{}, { "content-type": "application/json; charset=utf-8", host: "[::1]:80" }, 200],
  [{}, { origin: "http://localhost:2", host: "localhost:2" }, 200],
  [{}, { origin: "https://rig.example", "sec-fetch-site": "same-origin" }, 200],
  [{}, { origin: "http://rig.example", "bowler-own-page": "1" }, 200],
  [
    {},
    { origin: "https://other.example", "sec-fetch-site": "cross-site", "bowler-own-page": "1" },
    403,
  ],
  [{}, { origin: "https://sub.rig.example", "sec-fetch-site": "same-site" }, 403],
  [{ cors_allowed_origins: "http://*.lab" }, { origin: "http://ui.lab" }, 200],
  [{ cors_allowed_origins: "http://*.lab" }, { origin: "http://ui.lab.example" }, 403],
  [{ allow_insecure_bind: true }, { host: "other.example" }, 200],
  [{ allow_insecure_bind: true }, { host: "other.example", origin: "http://other.example" }, 403],
  [AUTH, {}, 401],
  [AUTH, { authorization: `Bearer ${TOKEN}x` }, 401],
  [AUTH, { ...bearer, host: "rig.example", origin: "http://rig.example" }, 200],
  [AUTH, { ...bearer, origin: "http://other.example" }, 403],
  [{ ...AUTH, auth_exempt_loopback: true }, {}, 200],
  [{ ...AUTH, auth_exempt_loopback: true }, { host: "other.example" }, 403],
])("with %j, a POST with %j gets %i", async (http, headers, status) => {
  const { url, runtime, log } = await serve({ http });
  const reply = await send(`${url}/v0/estop`, { body: {}, headers });
  expect(reply.status).toBe(status);
  expect(runtime.safety().latch !== undefined).toBe(status === 200);
  expect(log.join() + reply.text).not.toContain(TOKEN);
});

it.each(["text/plain", "application/x-www-form-urlencoded"])(
  "takes %s for a stop alone",
  async (type) => {
    const { url } = await serve();
    for (const path of ["/v0/call", "/v0/estop/clear"]) {
      const reply = await send(url + path, { body: {}, headers: { "content-type": type } });
      expect(reply.status).toBe(415);
    }
  },
);

it("asks for the token on every route but a preflight, and takes it from the environment", async () => {
  vi.stubEnv("ANOLIS_API_TOKEN", TOKEN);
  const origin = "http://ui.lab";
  const { url } = await serve({
    http: { auth_enabled: true, cors_allowed_origins: [origin], cors_allow_credentials: true },
  });
  for (const path of ["/v0/events", "/v0/openapi.json", "/v0/nope"]) {
    expect(await send(url + path)).toMatchObject({
      status: 401,
      headers: { "www-authenticate": "Bearer" },
      json: { error: "unauthorized" },
    });
  }
  expect((await send(`${url}/v0/devices`, { headers: bearer })).status).toBe(200);
  const headers = { origin, "access-control-request-headers": "authorization" };
  expect(await send(`${url}/v0/call`, { method: "OPTIONS", headers })).toMatchObject({
    status: 204,
    headers: {
      "access-control-allow-origin": origin,
      "access-control-allow-credentials": "true",
      "access-control-allow-headers": "Content-Type, Authorization",
    },
  });
});

it("lets no foreign page read by default", async () => {
  const { url } = await serve();
  const { headers } = await send(`${url}/v0/state`, {
    headers: { origin: "http://other.example" },
  });
  expect(headers).not.toHaveProperty("access-control-allow-origin");
});

it.each([
  [{ bind: "0.0.0.0" }, "INSECURE_BIND"],
  [{ bind: "" }, "INSECURE_BIND"],
  [{ bind: "::", auth_token: TOKEN }, "INSECURE_BIND"],
  [{ auth_enabled: true }, "TOKEN_MISSING"],
  [{ tls_cert_path: "package.json", tls_key_path: "package.json" }, "TLS_INVALID"],
  [{ bind: "0.0.0.0", ...AUTH }, undefined],
  [{ bind: "0.0.0.0", allow_insecure_bind: true }, undefined],
])("before it listens, %j gives %s", async (http, code) => {
  vi.stubEnv("ANOLIS_API_TOKEN", "").stubEnv("BOWLER_API_TOKEN", "");
  const { config } = await loadConfig({ http });
  expect(await checkHttpConfig(config.http).catch((error) => error.code)).toBe(code);
});

describeWith([program("openssl", "openssl")], "TLS", () => {
  it("serves with the configured certificate", async () => {
    const cwd = tempFolder();
    const make =
      "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout key -out cert -subj /CN=rig -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", make.split(" "), { cwd, stdio: "ignore" });
    const { url } = await serve({
      http: { tls_cert_path: join(cwd, "cert"), tls_key_path: join(cwd, "key") },
    });
    const reply = await send(`${url}/v0/devices`, { request, ca: readFileSync(join(cwd, "cert")) });
    expect([url.slice(0, 6), reply.status]).toEqual(["https:", 200]);
  });
});
