import { request as requestHttp } from "node:http";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { startRuntime } from "bowler-sdk";
import { ApiClient, serveHttp } from "bowler-sdk/server";
import { expect, onTestFinished } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";

export const ECHO = {
  id: "echo",
  command: process.execPath,
  args: [join(repoRoot, "test/http/echo-provider.mjs")],
};

export function automationWith(body: string, settings = {}) {
  const xml = `<root BTCPP_format="4">\n<BehaviorTree ID="Main">${body}</BehaviorTree></root>`;
  return {
    enabled: true,
    behavior_tree: join(tempFolder({ "tree.xml": xml }), "tree.xml"),
    ...settings,
  };
}

/** One exchange, with any headers. A string body is sent as it is. */
export function send(
  url: string,
  { method, headers = {}, body, request = requestHttp, ...rest } = {},
) {
  const text = typeof body === "object" && !Buffer.isBuffer(body) ? JSON.stringify(body) : body;
  return new Promise((resolve, reject) => {
    const options = {
      method: method ?? (body === undefined ? "GET" : "POST"),
      headers: { ...(body !== undefined && { "content-type": "application/json" }), ...headers },
      ...rest,
    };
    request(url, options, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const { statusCode: status, headers } = response;
      const isJson = headers["content-type"] === "application/json";
      resolve({ status, headers, text, json: text && isJson && JSON.parse(text) });
    })
      .on("error", reject)
      .end(text);
  });
}

let contract;

/** Holds a reply against the served OpenAPI document, with no key allowed that it leaves out. */
async function contractOf(url: string) {
  const document = JSON.parse((await send(`${url}/v0/openapi.json`)).text, (_, part) =>
    part?.type === "object" && part.properties ? { ...part, additionalProperties: false } : part,
  );
  const ajv = new Ajv2020({ strict: false }).addSchema(document, "api");
  return (method: string, path: string, { status, json }) => {
    const [, item] =
      Object.entries(document.paths).find(([pattern]) =>
        new RegExp(`^${pattern.replace(/\{\w+\}/g, "[^/]+")}(\\?|$)`).test(path),
      ) ?? [];
    const success = () =>
      item[method.toLowerCase()].responses[200].content["application/json"].schema.$ref;
    const isValid = ajv.getSchema(
      `api${status === 200 ? success() : "#/components/schemas/Failure"}`,
    );
    expect(isValid(json) || isValid.errors, `${method} ${path}`).toBe(true);
  };
}

/** A machine with its HTTP server, until the test ends. */
export async function serve(config = {}, { readOnly = false, ...options } = {}) {
  const log: string[] = [];
  const runtime = await startRuntime({
    config: { polling: { interval_ms: 20 }, logging: { level: "debug" }, ...config },
    dataDir: tempFolder(),
    log: ({ message }) => log.push(message),
    ...options,
  });
  onTestFinished(() => runtime.stop());
  const server = await serveHttp(runtime, { port: 0, readOnly });
  onTestFinished(() => server.close());
  const { url } = server;

  async function ask(path: string, body?: unknown, options = {}) {
    const reply = await send(url + path, { body, ...options });
    const method = options.method ?? (body === undefined ? "GET" : "POST");
    if (reply.text) (await (contract ??= contractOf(url)))(method, path, reply);
    return reply;
  }

  /** Collects the stream's events as they come. */
  async function listen(filter = {}) {
    const events = [];
    const left = new AbortController();
    onTestFinished(() => left.abort());
    const stream = await new ApiClient({ url }).events({ ...filter, signal: left.signal });
    const ended = (async () => {
      for await (const event of stream) events.push(event);
    })();
    const named = (name: string) =>
      events.filter(({ event }) => event === name).map(({ data }) => data);
    return { events, named, ended };
  }

  return { runtime, server, url, log, ask, listen };
}
