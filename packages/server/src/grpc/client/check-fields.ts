import { BowlerError } from "@bowler-sdk/core";
import { findMisspeltKey } from "../../client/misspelt-keys.js";
import { droppedKeys } from "../../dropped-keys.js";
import { definitionOf } from "../protos.js";

/**
 * Protobuf's encoder silently leaves out a field that it does not know, so `never_flash` in place of
 * `neverFlash` would let a board be flashed. Decoding the request again shows which fields exist.
 */
export function refuseMisspeltFields(method: string, request: unknown): void {
  for (const { prefix, given, kept } of droppedKeys(request, asReceived(method, request))) {
    const misspelt = findMisspeltKey(given, Object.keys(kept));
    if (!misspelt) continue;
    const place = prefix ? `${prefix.slice(0, -1)} of ${method}` : method;
    throw new BowlerError("INVALID_ARGUMENT", `${place} has no field ${misspelt}`);
  }
}

function asReceived(method: string, request: unknown): unknown {
  const { requestSerialize, requestDeserialize } = definitionOf(method);
  try {
    return requestDeserialize(requestSerialize(request));
  } catch {
    // The call itself reports a request that cannot be encoded, with a coded error.
    return request;
  }
}
