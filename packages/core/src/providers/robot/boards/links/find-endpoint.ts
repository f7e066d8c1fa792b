import { BowlerError } from "../../../../base/errors.js";
import { parseUdpAddress, type BoardConnection } from "../../../../model/config/robot-entry.js";
import type { Endpoint } from "./link.js";

export const DEFAULT_BAUD = 500_000;

/** Loads only the driver that the connection needs. */
export async function findEndpoint(connection: BoardConnection): Promise<Endpoint> {
  if ("serial" in connection) {
    const { serialEndpoint } = await import("./serial.js");
    return serialEndpoint(connection.serial, connection.baud ?? DEFAULT_BAUD);
  }
  if ("hid" in connection) return (await import("./hid.js")).hidEndpoint(connection.hid);
  const address = parseUdpAddress(connection.udp);
  if (!address)
    throw new BowlerError("PORT_MISSING", `"${connection.udp}" is not host or host:port`);
  return (await import("./udp.js")).udpEndpoint(address.host, address.port);
}
