import type { Connection } from "./supervision/connection.js";
import type { ConnectionOwner } from "./supervision/context.js";
import { connectProcess } from "./supervision/process-connection.js";

export async function connectProvider(owner: ConnectionOwner): Promise<Connection> {
  const { entry } = owner;
  if (entry.kind !== "nats") return connectProcess(owner);
  return (await import("./nats/bridge-connection.js")).connectBridge(entry.nats, owner);
}
