import type { IncomingMessage } from "node:http";
import { BowlerError, nextTurn } from "@bowler-sdk/core";
import * as z from "zod";
import { parseJson } from "../client/json.js";
import { droppedKeys } from "../dropped-keys.js";
import type { Warn } from "./name-warnings.js";
import type { Route } from "./route.js";

/** The largest ADPP frame, in base64, with room to spare. */
const MAX_BODY_BYTES = 2 * 1024 * 1024;
const MAX_DEPTH = 32;
/** Parsing and checking more would hold up the machine's control. */
const MAX_VALUES = 20_000;
const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** A stop needs no body, so it waits only so long for one, and reads no large one. */
const STOP_BODY_WAIT_MS = 100;
const SMALL_BODY_BYTES = 64 * 1024;
const NO_BODY = Buffer.alloc(0);
const NO_QUERY = z.object({});

export async function bodyOf(route: Route, request: IncomingMessage, warn: Warn): Promise<unknown> {
  if (route.stops) return parseBody(route, await readStopBody(request));
  const bytes = await readBody(request);
  if (bytes.length > SMALL_BODY_BYTES) await nextTurn();
  return parseBody(route, bytes, warn);
}

async function readStopBody(request: IncomingMessage): Promise<Buffer> {
  let timer: NodeJS.Timeout | undefined;
  const bytes = await Promise.race([
    readBody(request).catch(() => NO_BODY),
    new Promise<Buffer>((resolve) => (timer = setTimeout(resolve, STOP_BODY_WAIT_MS, NO_BODY))),
  ]);
  clearTimeout(timer);
  return bytes.length > SMALL_BODY_BYTES ? NO_BODY : bytes;
}

function readBody(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on("data", (chunk: Buffer) => {
      // The rest is read and dropped, so that the client gets to see the refusal.
      if (size > MAX_BODY_BYTES) return;
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
      else reject(new BowlerError("BODY_TOO_LARGE", `the body exceeds ${MAX_BODY_BYTES} bytes`));
    });
    request.on("end", () =>
      resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)),
    );
    request.on("error", (cause) =>
      reject(new BowlerError("CANCELLED", "the client left", { cause })),
    );
  });
}

function parseBody({ body: schema, bigints, stops }: Route, bytes: Buffer, warn?: Warn): unknown {
  if (!schema) return undefined;
  try {
    const given = bytes.length === 0 ? {} : decode(bytes, bigints);
    const body = check(schema, given);
    if (warn) warnOfIgnoredKeys(given, body, warn);
    return body;
  } catch (error) {
    if (stops) return schema.parse({});
    throw error;
  }
}

function warnOfIgnoredKeys(given: unknown, body: unknown, warn: Warn): void {
  for (const { prefix, keys } of droppedKeys(given, body)) {
    for (const key of keys) warn(`the unknown key "${prefix}${key}" was ignored`);
  }
}

export function parseQuery(
  { query: schema = NO_QUERY, stops, open }: Route,
  text: string,
  warn: Warn,
): unknown {
  // A stop and the console's files take no query, and nothing in one may delay them.
  if (stops || open || (text === "" && schema === NO_QUERY)) return undefined;
  if (!(schema instanceof z.ZodObject)) return undefined;
  const given = new URLSearchParams(text);
  for (const key of new Set(given.keys())) {
    if (Object.hasOwn(schema.shape, key)) continue;
    const known = Object.keys(schema.shape).join(", ") || "none";
    warn(`the unknown query parameter "${key}" was ignored; known: ${known}`);
  }
  const values = Object.entries<z.ZodType>(schema.shape).map(([key, member]) => [
    key,
    member instanceof z.ZodArray ? given.getAll(key) : given.get(key) || undefined,
  ]);
  return check(schema, Object.fromEntries(values));
}

function decode(bytes: Buffer, bigints: Route["bigints"]): unknown {
  try {
    return parseJson(UTF8.decode(bytes), { bigints, maxDepth: MAX_DEPTH, maxValues: MAX_VALUES });
  } catch (cause) {
    throw new BowlerError("INVALID_ARGUMENT", `invalid JSON: ${(cause as Error).message}`, {
      cause,
    });
  }
}

function check(schema: z.ZodType, value: unknown): unknown {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue) => explain(issue, [])).slice(0, 10);
  throw new BowlerError("INVALID_ARGUMENT", problems.join("; "));
}

/** For a union, it reports the problems of the option whose shape the value has. */
function explain(issue: z.core.$ZodIssue, parent: readonly PropertyKey[]): string[] {
  const path = [...parent, ...issue.path];
  const meant =
    issue.code === "invalid_union" && issue.errors.find(([first]) => first?.path.length);
  if (meant) return meant.flatMap((inner) => explain(inner, path));
  const message = issue.message
    .replace(/^Invalid input: (.*), received undefined$/, "missing; $1")
    .replace(/^Invalid input: /, "")
    .replace("bigint", "integer");
  return [`${path.map(String).join(".") || "the body"}: ${message}`];
}
