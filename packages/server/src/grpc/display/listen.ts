import { startMirror } from "@bowler-sdk/core";
import { serveHttp } from "../../http/serve-http.js";
import { refuseMisspeltOption } from "../../misspelt-options.js";
import { ACCESS_KEYS, checkAccess } from "../access.js";
import { openServer } from "../open-server.js";
import { definitionOf } from "../protos.js";
import { pushReceiver } from "./receive.js";
import type { DisplayOptions, DisplayServer } from "./types.js";

const OPTIONS = Object.keys({
  ...ACCESS_KEYS,
  port: 0,
  httpPort: 0,
  log: 0,
  signal: 0,
} satisfies Record<keyof DisplayOptions, 0>);

export async function listen(options: DisplayOptions): Promise<DisplayServer> {
  const {
    bind,
    token,
    tls,
    allowInsecureBind,
    port = 50052,
    httpPort = 8081,
    log,
    signal,
  } = options;
  refuseMisspeltOption("serveDisplay", options, OPTIONS);
  await checkAccess(options);
  const http = {
    bind,
    auth_enabled: token !== undefined,
    auth_token: token,
    allow_insecure_bind: allowInsecureBind,
    tls_cert_path: tls?.certFile,
    tls_key_path: tls?.keyFile,
  };
  const mirror = await startMirror({ config: { runtime: { name: "display" }, http }, log, signal });
  const { runtime } = mirror;
  try {
    const { url } = await serveHttp(runtime, { port: httpPort, readOnly: true });
    const { server, address, shutDown } = await openServer(options, port);
    server.addService({ push: definitionOf("Display.Push") }, { push: pushReceiver(mirror) });
    const close = (): void => void shutDown();
    runtime.stopped.then(close, close);
    return { address, url, runtime };
  } catch (error) {
    await runtime.stop();
    throw error;
  }
}
