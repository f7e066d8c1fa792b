// The HTTP baseline. It answers a GET with its argument, and a POST after two round trips through a
// pipe, as a call and its read-back make.
import { spawn } from "node:child_process";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { program } from "./programs.js";

const state = Buffer.from(process.argv[2] ?? "");
const echo = spawn(process.execPath, [program("echo-peer")], {
  stdio: ["pipe", "pipe", "inherit"],
});
const waiting: { left: number; readonly resolve: () => void }[] = [];

echo.stdout.on("data", ({ length }: Buffer) => {
  for (let [next] = waiting; next && length > 0; [next] = waiting) {
    const taken = Math.min(length, next.left);
    length -= taken;
    if ((next.left -= taken) === 0) waiting.shift()?.resolve();
  }
});

function roundTrip(bytes: Buffer): Promise<void> {
  return new Promise((resolve) => {
    waiting.push({ left: bytes.length, resolve });
    echo.stdin.write(bytes);
  });
}

const server = createServer((request, response) => {
  const reply = (body: Buffer): void => {
    response.writeHead(200, { "content-type": "application/json", "content-length": body.length });
    response.end(body);
  };
  if (request.method === "GET") reply(state);
  else {
    request.once("data", (body: Buffer) => {
      void roundTrip(body)
        .then(() => roundTrip(body))
        .then(() => reply(body));
    });
  }
});
server.listen(0, "127.0.0.1", () => console.log((server.address() as AddressInfo).port));
