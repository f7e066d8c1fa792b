// The server itself loads on use, so that a program that wants only the client starts quickly.
import type { HttpConfig, Runtime } from "@bowler-sdk/core";
import type { HttpOptions, HttpServer } from "./types.js";

/**
 * Serves the `/v0` API and the console of a runtime, until it stops or `close` is called.
 *
 * Called from `prepare`, it fails for a taken port before any hardware is touched, and accepts a
 * stop during the start. It may also be called later.
 *
 * @example
 * ```ts
 * import { startRuntime } from "bowler-sdk";
 * import { serveHttp } from "bowler-sdk/server";
 *
 * await startRuntime({ config: "bowler.yaml", prepare: serveHttp });
 * ```
 */
export async function serveHttp(runtime: Runtime, options: HttpOptions = {}): Promise<HttpServer> {
  return (await import("./listen.js")).listen(runtime, options);
}

/**
 * Throws what {@link serveHttp} would for these settings, except for a port that is taken. Use it
 * to refuse a machine before its providers have been started.
 *
 * @example
 * ```ts
 * import { loadConfig } from "bowler-sdk";
 * import { checkHttpConfig } from "bowler-sdk/server";
 *
 * await checkHttpConfig((await loadConfig("bowler.yaml")).config.http);
 * ```
 */
export async function checkHttpConfig(config: HttpConfig): Promise<void> {
  await (await import("./listen.js")).prepare(config);
}
