// The console's files. They hold nothing of the machine, so they need no token.
import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { BowlerError } from "@bowler-sdk/core";
import { ANSWERED, type Exchange, route } from "../route.js";

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  // Another page could otherwise lay its own buttons over ours.
  "frame-ancestors 'none'",
  // No text can become markup, whatever a later change gets wrong.
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

interface Asset {
  readonly plain: Buffer;
  readonly zipped: Buffer;
  readonly etag: string;
}

const assets = new Map<string, Asset>();

export const consoleRoutes = [
  route({ method: "GET", path: "/", open: true, handle: (given) => send("index.html", given) }),
  route({
    method: "GET",
    path: "/console/{file}",
    open: true,
    handle: (given) => send(given.params[0] ?? "", given),
  }),
];

async function send(
  name: string,
  { request, response }: Exchange<unknown, unknown>,
): Promise<typeof ANSWERED> {
  const { plain, zipped, etag } = assets.get(name) ?? (await load(name));
  const headers = {
    etag,
    "cache-control": "no-cache",
    "content-security-policy": POLICY,
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
  };
  response.appendHeader("vary", "Accept-Encoding");
  if (request.headers["if-none-match"] === etag) {
    response.writeHead(304, headers).end();
    return ANSWERED;
  }
  const takesGzip = /\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(
    request.headers["accept-encoding"] ?? "",
  );
  const body = takesGzip ? zipped : plain;
  response.writeHead(200, {
    ...headers,
    ...(takesGzip && { "content-encoding": "gzip" }),
    "content-type": `${MEDIA_TYPES[extname(name)] ?? "text/plain"}; charset=utf-8`,
    "content-length": body.length,
  });
  response.end(body);
  return ANSWERED;
}

async function load(name: string): Promise<Asset> {
  const folder = dirname(createRequire(import.meta.url).resolve("#assets/console/index.html"));
  // Only a listed name reaches the file system, so no path leads out of the folder.
  if (!(await readdir(folder)).includes(name)) {
    throw new BowlerError("ROUTE_NOT_FOUND", `the console has no file "${name}"`);
  }
  const plain = await readFile(join(folder, name));
  const etag = `W/"${createHash("sha256").update(plain).digest("base64url")}"`;
  const asset = { plain, zipped: await promisify(gzip)(plain), etag };
  assets.set(name, asset);
  return asset;
}
