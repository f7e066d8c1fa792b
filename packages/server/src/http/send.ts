import type { ServerResponse } from "node:http";
import { isSliceSpent, nextTurn } from "@bowler-sdk/core";
import { jsonPieces } from "./json-pieces.js";
import { ANSWERED } from "./route.js";

const OK = { code: "OK", message: "ok" };
/** An answer of up to so many characters leaves in one write, with its length. */
const CHUNK_LENGTH = 32 * 1024;

/** Sends a success with the members of `reply`. */
export function sendOk(response: ServerResponse, reply: object): Promise<typeof ANSWERED> {
  return sendPieces(response, jsonPieces({ status: OK, ...reply }));
}

/** Sends JSON of any size. Other work has turns meanwhile, and a slow client holds little memory. */
export async function sendPieces(
  response: ServerResponse,
  pieces: Iterable<string>,
): Promise<typeof ANSWERED> {
  for (const chunk of chunksOf(pieces)) {
    if (chunk.length >= CHUNK_LENGTH) {
      if (!response.headersSent) response.writeHead(200, { "content-type": "application/json" });
      await writePaced(response, chunk);
      if (response.destroyed) break;
    } else if (response.headersSent) response.end(chunk);
    else sendJson(response, 200, chunk);
  }
  return ANSWERED;
}

/** Joins pieces into chunks that are worth a write. The last may be short, or empty. */
export function* chunksOf(pieces: Iterable<string>): Generator<string> {
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}

/** Resolves when the client can take more, or has left, and it is this reply's turn again. */
export async function writePaced(response: ServerResponse, text: string): Promise<void> {
  if (!response.write(text) && !response.destroyed) {
    await new Promise<void>((resolve) => {
      const resume = (): void => {
        response.off("drain", resume).off("close", resume);
        resolve();
      };
      response.on("drain", resume).on("close", resume);
    });
  }
  if (isSliceSpent()) await nextTurn();
}

export function sendJson(response: ServerResponse, status: number, text: string): void {
  const headers = { "content-type": "application/json", "content-length": Buffer.byteLength(text) };
  response.writeHead(status, headers).end(text);
}

/** How a success begins, for a route that writes its own JSON. */
export const OK_OPENING = `{"status":${JSON.stringify(OK)},`;
