// Ways to put a fake board at the far end of each kind of link.
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { EventEmitter, once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { tempFolder } from "../../../../../../../test/support/files.js";
import { program } from "../../../../../../../test/support/needs.js";
import { encodeFrame, FrameDecoder } from "../links/serial-framing.js";
import type { FakeBoard } from "./fake-board.js";

export const socat = program("socat", "socat");

/** What happens to each request. Replace `carry` to lose, delay or repeat frames. */
export class Wire {
  readonly requests: Buffer[] = [];

  constructor(public board: FakeBoard) {}

  carry = (request: Buffer, send: (reply: Buffer) => void) => send(this.board.answer(request));

  receive(request: Uint8Array, send: (reply: Buffer) => void) {
    this.requests.push(Buffer.from(request));
    this.carry(Buffer.from(request), send);
  }
}

export async function overUdp(wire: Wire) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  socket.on("message", (request, { port }) =>
    wire.receive(request, (reply) => socket.send(reply, port, "127.0.0.1")),
  );
  onTestFinished(() => void socket.close());
  return socket.address().port;
}

/** A pty at `path`. `mangle` may change the bytes of each reply. */
export async function overSerial(wire: Wire, path = join(tempFolder(), "tty")) {
  const child = spawn("socat", ["STDIO", `PTY,link=${path},raw,echo=0`], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  const ended = once(child, "exit");
  child.stdin.on("error", () => {});
  const port = {
    path,
    mangle: (bytes: Buffer) => bytes,
    write: (bytes: Uint8Array | string) => void child.stdin.write(bytes),
    unplug: async () => void (child.kill(), await ended),
  };
  const decoder = new FrameDecoder();
  child.stdout.on("data", (bytes) => {
    for (const frame of decoder.push(bytes)) {
      wire.receive(frame, (reply) => port.write(port.mangle(encodeFrame(reply))));
    }
  });
  onTestFinished(port.unplug);
  await expect.poll(() => existsSync(path)).toBe(true);
  return port;
}

/** Stands in for node-hid, since no HID device can be made without root. Keys are serial numbers. */
export function overHid(wires: Record<string, Wire>) {
  const ids = { vendorId: 0x16c0, productId: 0x0486 };
  return {
    list: async () =>
      Object.keys(wires).flatMap((serialNumber) =>
        [1, 0].map((number) => ({
          ...ids,
          serialNumber,
          interface: number,
          path: `${serialNumber}/${number}`,
        })),
      ),
    async open(path: string) {
      const [serialNumber, number] = path.split("/");
      expect(number).toBe("0");
      const device = new EventEmitter();
      return Object.assign(device, {
        close: async () => {},
        async write(report: Buffer) {
          expect([report.length, report[0]]).toEqual([65, 0]);
          wires[serialNumber].receive(report.subarray(1), (reply) =>
            setImmediate(() => device.emit("data", reply)),
          );
        },
      });
    },
  };
}
