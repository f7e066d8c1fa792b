import { realpath } from "node:fs/promises";
import { SerialPort } from "serialport";
import { listedPortName } from "../../../../base/platform/names.js";
import type { Endpoint, Link, LinkListener } from "./link.js";
import { portError, portLost } from "./port-error.js";
import { encodeFrame, FrameDecoder, WIRE_BYTES } from "./serial-framing.js";

export interface PortInfo {
  readonly path: string;
  readonly vendorId?: string;
  readonly productId?: string;
  readonly serialNumber?: string;
}

/** Without udev there is no list, and a board is known by its path and its identity alone. */
async function listUsbPorts(): Promise<PortInfo[]> {
  return (await SerialPort.list().catch(() => [])).filter(({ vendorId }) => vendorId);
}

/** The names under which a port may be listed. They differ if its path is a symbolic link. */
async function namesOf(path: string): Promise<[real: string, ...others: string[]]> {
  // On Windows, resolving a port's name would open it, and so reset its board.
  const real = process.platform === "win32" ? path : await realpath(path).catch(() => path);
  return [listedPortName(real), path];
}

export async function serialEndpoint(
  path: string,
  baud: number,
  list = listUsbPorts,
): Promise<Endpoint> {
  const [names, initialPorts] = await Promise.all([namesOf(path), list()]);
  const own = initialPorts.find((port) => names.includes(port.path));
  const open = (at: string): Promise<Link> => openSerial(at, baud, list);
  const isSameModel = (port: PortInfo): boolean =>
    port.vendorId === own?.vendorId && port.productId === own?.productId;

  return {
    claim: `serial:${names[0]}`,
    port: path,
    open: () => open(path),
    async candidates() {
      if (!own) return [{ isSameBoard: true, open: () => open(path) }];
      // Opening a port resets an Arduino, so ports that belong to another board are left alone.
      const others = new Set(initialPorts.filter((port) => port !== own).map((port) => port.path));
      const isUnique =
        own.serialNumber !== undefined &&
        !initialPorts.some((port) => port !== own && port.serialNumber === own.serialNumber);
      const namesNow = await namesOf(path);
      return (await list())
        .filter((port) => isSameModel(port) && port.serialNumber === own.serialNumber)
        .filter((port) => isUnique || !others.has(port.path))
        .map((port) => ({
          isSameBoard: isUnique || namesNow.includes(port.path),
          open: () => open(port.path),
        }));
    },
  };
}

async function openSerial(path: string, baud: number, list: typeof listUsbPorts): Promise<Link> {
  const port = new SerialPort({ path, baudRate: baud, autoOpen: false, lock: true });
  const failure = await new Promise<Error | null>((resolve) => port.open(resolve));
  if (!failure) return new SerialLink(port, baud);
  throw portError(
    path,
    failure,
    (await list()).map((other) => other.path),
  );
}

class SerialLink implements Link {
  readonly name: string;
  readonly transitMs: number;
  readonly #port: SerialPort;
  readonly #decoder = new FrameDecoder();
  #listener: LinkListener | undefined;

  constructor(port: SerialPort, baud: number) {
    this.name = port.path;
    this.transitMs = (2 * WIRE_BYTES * 10 * 1000) / baud;
    this.#port = port;
    port.on("data", (bytes: Buffer) => {
      for (const frame of this.#decoder.push(bytes)) this.#listener?.frame(frame);
    });
    for (const event of ["error", "close"]) {
      port.on(event, (cause: unknown) =>
        this.#listener?.lost(portLost(this.name, cause ?? "closed")),
      );
    }
  }

  get noiseBytes(): number {
    return this.#decoder.noiseBytes;
  }

  listen(listener: LinkListener): void {
    this.#listener = listener;
  }

  send(frame: Uint8Array): void {
    // If the port has stopped accepting bytes, frames are dropped. Queued, they would arrive as
    // stale commands.
    if (this.#port.isOpen && this.#port.writableLength <= WIRE_BYTES)
      this.#port.write(encodeFrame(frame));
  }

  close(): Promise<void> {
    this.#listener = undefined;
    return new Promise((resolve) => this.#port.close(() => resolve()));
  }
}
