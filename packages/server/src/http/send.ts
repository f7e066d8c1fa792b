import type { ServerResponse } from "node:http";
import { isSliceSpent, nextTurn } from "@bowler-sdk/core";
import { jsonPieces } from "./json-pieces.js";
import { ANSWERED } from "./route.js";

const JSON_TYPE = "application/json";
const OK = { code: "OK", message: "ok" };
/** An answer of up to so many characters leaves in one write, with its length. */
const CHUNK_LENGTH = 32 * 1024;
/** So many are made in one go. A whole chunk for each of many clients would be a long pause. */
const PART_LENGTH = 4 * 1024;

/** Sends a success with the members of `reply`. */
export function sendOk(response: ServerResponse, reply: object): Promise<typeof ANSWERED> {
  return sendPieces(response, jsonPieces({ status: OK, ...reply }));
}

/** Sends text of any size, JSON by default. Other work has turns meanwhile, and a slow client holds little memory. */
export async function sendPieces(
  response: ServerResponse,
  pieces: Iterable<string>,
  mediaType = JSON_TYPE,
): Promise<typeof ANSWERED> {
  let text = "";
  for (const part of chunksOf(pieces, PART_LENGTH)) {
    text += part;
    if (text.length >= CHUNK_LENGTH) {
      if (!response.headersSent) response.writeHead(200, { "content-type": mediaType });
      await writePaced(response, text);
      text = "";
    } else if (part.length >= PART_LENGTH && isSliceSpent()) await nextTurn();
    if (response.destroyed) return ANSWERED;
  }
  if (response.headersSent) response.end(text);
  else sendWhole(response, 200, text, mediaType);
  return ANSWERED;
}

/** Joins pieces into chunks that are worth a write. The last may be short, or empty. */
export function* chunksOf(pieces: Iterable<string>, length = CHUNK_LENGTH): Generator<string> {
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < length) continue;
    yield text;
    text = "";
  }
  yield text;
}

/** Resolves when the client can take more, or has left, and it is this reply's turn again. */
export async function writePaced(
  response: ServerResponse,
  chunk: string | Uint8Array,
): Promise<void> {
  if (!response.write(chunk) && !response.destroyed) {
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
  sendWhole(response, status, text, JSON_TYPE);
}

function sendWhole(
  response: ServerResponse,
  status: number,
  text: string,
  mediaType: string,
): void {
  const headers = { "content-type": mediaType, "content-length": Buffer.byteLength(text) };
  response.writeHead(status, headers).end(text);
}

/** How a success begins, for a route that writes its own JSON. */
export const OK_OPENING = `{"status":${JSON.stringify(OK)},`;
