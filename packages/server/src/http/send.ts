import type { ServerResponse } from "node:http";
import { setImmediate } from "node:timers/promises";
import { ANSWERED } from "./route.js";

const OK = '{"status":{"code":"OK","message":"ok"}';

/** Sends a success. `members` is the JSON of an object, without its braces. */
export function sendOk(response: ServerResponse, members: string): typeof ANSWERED {
  sendJson(response, 200, `${OK}${members && ","}${members}}`);
  return ANSWERED;
}

/** The same for members that come in pieces. Other work has a turn between any two. */
export async function sendOkInTurns(
  response: ServerResponse,
  pieces: Iterable<string>,
): Promise<typeof ANSWERED> {
  const body = [Buffer.from(`${OK},`)];
  for (const piece of pieces) {
    body.push(Buffer.from(piece));
    await setImmediate();
  }
  body.push(Buffer.from("}"));
  writeHead(
    response,
    200,
    body.reduce((sum, { length }) => sum + length, 0),
  );
  response.cork();
  for (const piece of body) response.write(piece);
  response.end();
  return ANSWERED;
}

export function sendJson(response: ServerResponse, status: number, text: string): void {
  writeHead(response, status, Buffer.byteLength(text));
  response.end(text);
}

/** With its length known, the head and the body leave in one write. */
function writeHead(response: ServerResponse, status: number, length: number): void {
  response.writeHead(status, { "content-type": "application/json", "content-length": length });
}
