import { once } from "node:events";
import { createServer, type AddressInfo, type Server as Listener, type Socket } from "node:net";
import { BowlerError } from "@bowler-sdk/core";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import { checkAccess, DEFAULT_BIND } from "./access.js";
import { requireToken } from "./dispatch.js";
import { CHANNEL_OPTIONS } from "./protos.js";
import type { KernelAccess } from "./types.js";

interface OpenServer {
  readonly server: Server;
  readonly address: string;
  readonly port: number;
  /** Frees the port, and gives calls under way `graceMs` for their last messages. */
  readonly shutDown: (graceMs?: number) => Promise<void>;
}

/** A listening server with no service yet, behind whatever token and TLS `access` asks for. */
export async function openServer(access: KernelAccess, wantedPort: number): Promise<OpenServer> {
  const { bind = DEFAULT_BIND, token } = access;
  const tls = await checkAccess(access);
  const server = new Server({
    ...CHANNEL_OPTIONS,
    interceptors: token ? [requireToken(token)] : [],
  });
  const injector = server.createConnectionInjector(
    tls
      ? ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }])
      : ServerCredentials.createInsecure(),
  );
  // The sockets are ours, since grpc-js would wait for ever for a frozen client to close its side.
  const sockets = new Set<Socket>();
  const listener = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.once("close", () => sockets.delete(socket)));
    injector.injectConnection(socket);
  });
  const { address, port } = await bindListener(listener, bind, wantedPort).catch(
    (error: unknown) => {
      server.forceShutdown();
      throw error;
    },
  );
  // A failed accept loses one connection, and is no reason to end the process.
  listener.on("error", () => undefined);

  async function shutDown(graceMs = 0): Promise<void> {
    const deadline = setTimeout(() => sockets.forEach((socket) => socket.destroy()), graceMs);
    server.tryShutdown(() => undefined);
    await new Promise((closed) => listener.close(closed));
    clearTimeout(deadline);
    server.forceShutdown();
  }
  const host = address === "0.0.0.0" || address === "::" ? DEFAULT_BIND : address;
  return { server, address: `${host.includes(":") ? `[${host}]` : host}:${port}`, port, shutDown };
}

async function bindListener(listener: Listener, host: string, port: number): Promise<AddressInfo> {
  try {
    await once(listener.listen({ host: host.replace(/^\[|\]$/g, ""), port }), "listening");
    return listener.address() as AddressInfo;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw code === "EADDRINUSE"
      ? new BowlerError("PORT_IN_USE", `port ${port} of ${host} is in use; choose another`, {
          cause,
        })
      : new BowlerError("BIND_FAILED", `cannot listen on port ${port} of ${host}: ${message}`, {
          cause,
        });
  }
}
