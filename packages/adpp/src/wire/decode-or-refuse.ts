import { AdppError, messageOf } from "../model/errors.js";

/** Decodes with generated code, whose own errors have no code. */
export function decodeOrRefuse<Message>(
  kind: "request" | "response",
  codec: { decode(bytes: Uint8Array): Message },
  bytes: Uint8Array,
): Message {
  try {
    return codec.decode(bytes);
  } catch (cause) {
    const problem = `a frame of ${bytes.length} bytes is not an ADPP ${kind}: ${messageOf(cause)}`;
    throw new AdppError("MALFORMED_MESSAGE", problem, { cause });
  }
}
