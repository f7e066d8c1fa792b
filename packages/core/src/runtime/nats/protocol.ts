// What a runtime and a bridge say to each other. docs/reference/nats.md describes it.
import * as z from "zod";
import { stringifyTagged, parseTagged } from "../../base/json/exact-json.js";

export const PROTOCOL_VERSION = 1;

/** The idempotency key that marks a safe call, which a bridge must put first and never refuse. */
export const SAFE_CALL_KEY = "bowler:safe";

const refusal = z.object({ code: z.string().regex(/^[A-Z_]+$/), message: z.string() });

/** Sent to a provider's subject: by a runtime to take control, or by a bridge to find a rival. */
export const request = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("attach"),
    version: z.number(),
    runtime: z.string(),
    stamp: z.number(),
  }),
  z.object({ type: z.literal("claim") }),
]);

export const reply = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("attached"),
    link: z.uuid(),
    timeoutMs: z.number().min(1),
    stamp: z.number(),
  }),
  refusal.extend({ type: z.literal("refused") }),
]);

/** Sent over a link, beside the ADPP stream. */
export const notice = z.discriminatedUnion("type", [
  z.object({ type: z.enum(["serving", "rediscover"]) }),
  refusal.extend({ type: z.literal("bye") }),
  z.object({
    type: z.literal("call"),
    id: z.number(),
    deviceId: z.string(),
    name: z.string(),
    args: z.record(z.string(), z.unknown()),
  }),
  z.object({ type: z.literal("called"), id: z.number(), error: refusal.optional() }),
]);

export type Request = z.output<typeof request>;
export type Reply = z.output<typeof reply>;
export type Notice = z.output<typeof notice>;

export function linkSubjects(
  subject: string,
  link: string,
): { toBridge: string; toRuntime: string } {
  return { toBridge: `${subject}._link.${link}.in`, toRuntime: `${subject}._link.${link}.out` };
}

export function encode(message: Request | Reply | Notice): Buffer {
  return Buffer.from(stringifyTagged(message));
}

/** Undefined for anything that is not such a message. */
export function decode<Schema extends z.ZodType>(
  schema: Schema,
  bytes: Uint8Array,
): z.output<Schema> | undefined {
  try {
    return schema.safeParse(parseTagged(Buffer.from(bytes).toString())).data;
  } catch {
    return undefined;
  }
}
