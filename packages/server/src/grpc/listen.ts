import { once } from "node:events";
import { BowlerError, isLoopback, type Runtime } from "@bowler-sdk/core";
import { refuseMisspeltOption } from "../misspelt-options.js";
import { ACCESS_KEYS, DEFAULT_BIND, DEFAULT_PORT } from "./access.js";
import { addMethods } from "./dispatch.js";
import type { Kernel } from "./kernel.js";
import { openServer } from "./open-server.js";
import { Policy } from "./policy.js";
import { SERVICES } from "./services/index.js";
import type { KernelEnding, KernelOptions, KernelServer } from "./types.js";

const OPTIONS = Object.keys({
  ...ACCESS_KEYS,
  port: 0,
  keepaliveMs: 0,
  updatable: 0,
  service: 0,
} satisfies Record<keyof KernelOptions, 0>);

/** How long the last messages of calls under way may take once the server closes. */
const CLOSE_GRACE_MS = 1000;

export async function listen(runtime: Runtime, options: KernelOptions): Promise<KernelServer> {
  refuseMisspeltOption("serveKernel", options, OPTIONS);
  const { bind = DEFAULT_BIND, token, keepaliveMs = 100 } = options;
  if (!Number.isInteger(keepaliveMs) || keepaliveMs < 100 || keepaliveMs >= 2 ** 31) {
    throw new BowlerError(
      "INVALID_ARGUMENT",
      `keepaliveMs is ${keepaliveMs}; expected a whole number from 100`,
    );
  }
  const { server, address, port, shutDown } = await openServer(
    options,
    options.port ?? DEFAULT_PORT,
  );
  if (!isLoopback(bind) && !(token && options.tls)) {
    const risk = token ? "the token travels in the clear" : "anyone on it may run code here";
    runtime.log.warn(`gRPC is open to the network, and ${risk}`);
  }

  const closing = new AbortController();
  let ending: KernelEnding | undefined;
  const kernel: Kernel = {
    runtime,
    options,
    policy: new Policy(),
    sessions: new Map(),
    closing: closing.signal,
    end(why) {
      ending ??= why;
      void runtime.stop();
    },
  };
  let callsEnded: () => Promise<unknown>;
  try {
    callsEnded = addMethods(
      server,
      kernel,
      SERVICES.map((service) => service(kernel)),
    );
  } catch (error) {
    // A port that stayed open would keep a kernel that failed to start from exiting.
    closing.abort();
    await shutDown();
    throw error;
  }
  const ended = once(closing.signal, "abort").then(async () => {
    await Promise.all([shutDown(CLOSE_GRACE_MS), callsEnded()]);
    return ending ?? "closed";
  });
  const close = async (): Promise<void> => {
    closing.abort(new BowlerError("RUNTIME_STOPPED", "the kernel is closing"));
    await ended;
  };
  runtime.stopped.then(close, close);
  return { address, port, ended, close };
}
