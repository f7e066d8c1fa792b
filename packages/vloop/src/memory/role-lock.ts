import { createHash } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { hasCode } from "../errors.js";

/**
 * Takes a machine-wide lock, and returns what releases it, or undefined if it is held. The lock is
 * a local socket that nobody talks to, because the system frees that however its holder ends.
 */
export async function tryLock(key: string): Promise<(() => Promise<void>) | undefined> {
  const name = `bowler-vloop-${createHash("sha256").update(key).digest("hex").slice(0, 24)}`;
  const server = await acquire(name);
  if (!server) return undefined;
  return async () => {
    await once(server.close(), "close");
  };
}

async function acquire(name: string): Promise<Server | undefined> {
  if (process.platform === "linux") return listen(`\0${name}`);
  if (process.platform === "win32") return listen(`\\\\.\\pipe\\${name}`);
  // Elsewhere a socket is a file, which outlives a holder that was killed.
  const path = `/tmp/${name}.sock`;
  const server = await listen(path);
  if (server || (await isAnswered(path))) return server;
  rmSync(path, { force: true });
  return listen(path);
}

async function listen(path: string): Promise<Server | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen({ path, exclusive: true }), "listening");
    return server;
  } catch (error) {
    if (hasCode(error, "EADDRINUSE")) return undefined;
    throw error;
  }
}

async function isAnswered(path: string): Promise<boolean> {
  const socket = connect(path);
  return once(socket, "connect")
    .then(
      () => true,
      (error: unknown) => !hasCode(error, "ECONNREFUSED", "ENOENT"),
    )
    .finally(() => socket.destroy());
}
