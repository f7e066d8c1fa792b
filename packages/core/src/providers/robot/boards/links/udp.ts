import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { BowlerError, messageOf } from "../../../../base/errors.js";
import { FRAME_BYTES } from "../protocol.js";
import type { Endpoint, Link, LinkListener } from "./link.js";

export function udpEndpoint(host: string, port: number): Endpoint {
  const name = `${host.includes(":") ? `[${host}]` : host}:${port}`;
  const open = async (): Promise<Link> => {
    let socket: Socket | undefined;
    try {
      // The boards' own network stacks speak IPv4.
      const { address, family } = await lookup(host, { verbatim: false });
      socket = createSocket(family === 6 ? "udp6" : "udp4");
      // A connected socket receives only from this address.
      socket.connect(port, address);
      await once(socket, "connect");
      return new UdpLink(socket, name);
    } catch (cause) {
      socket?.close();
      const message = `${name} cannot be reached (${messageOf(cause)}); check the name and the network`;
      throw new BowlerError("PORT_MISSING", message, { cause });
    }
  };
  return {
    claim: `udp:${name}`,
    open,
    candidates: () => Promise.resolve([{ isSameBoard: true, open }]),
  };
}

class UdpLink implements Link {
  readonly name: string;
  readonly transitMs = 0;
  noiseBytes = 0;
  #socket: Socket | undefined;
  #listener: LinkListener | undefined;

  constructor(socket: Socket, name: string) {
    this.name = name;
    this.#socket = socket;
    socket.on("message", (datagram) => {
      if (datagram.length === FRAME_BYTES) this.#listener?.frame(datagram);
      else this.noiseBytes += datagram.length;
    });
    // A refused datagram counts as a lost frame, since the board may only be restarting.
    socket.on("error", () => undefined);
  }

  listen(listener: LinkListener): void {
    this.#listener = listener;
  }

  send(frame: Uint8Array): void {
    this.#socket?.send(frame);
  }

  close(): Promise<void> {
    this.#socket?.close();
    this.#socket = undefined;
    return Promise.resolve();
  }
}
