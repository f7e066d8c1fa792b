// The server itself loads on use, so that a program that wants only the client starts quickly.
import type { HttpConfig, Runtime } from "@bowler-sdk/core";
import type { HttpOptions, HttpServer } from "./types.js";

/**
 * Serves the `/v0` API and the console of a runtime, until it stops or `close` is called.
 *
 * ```ts
 * const runtime = await startRuntime({ config: "bowler.yaml", prepare: serveHttp });
 * ```
 *
 * Called from `prepare`, it fails for a taken port before any hardware is touched, and takes a stop
 * during the start. It may also be called later.
 */
export async function serveHttp(runtime: Runtime, options: HttpOptions = {}): Promise<HttpServer> {
  return (await import("./listen.js")).listen(runtime, options);
}

/**
 * Throws what {@link serveHttp} would for these settings, short of a port that is taken. Use it to
 * refuse a machine before its providers have been started.
 */
export async function checkHttpConfig(config: HttpConfig): Promise<void> {
  await (await import("./listen.js")).prepare(config);
}
