// Old bytes stay in the command queue, so it shows what other clients sent while we were away.
import { createHash } from "node:crypto";
import { isList, isRecord } from "../json.js";
import type { Ring } from "../queues/ring.js";

/** No parameter's name begins like this. */
export const MARKER_PREFIX = "?sync-";

const FINGERPRINT_BYTES = 1024;

/** A place in the command queue, with a fingerprint of what came just before it. */
export interface Checkpoint {
  readonly index: number;
  readonly fingerprint?: string;
}

export const QUEUE_START: Checkpoint = { index: 0 };

export function checkpointAt(commands: Ring, index: number): Checkpoint {
  const before = commands.bytesAt(commands.advance(index, -FINGERPRINT_BYTES), FINGERPRINT_BYTES);
  return { index, fingerprint: createHash("sha256").update(before).digest("base64") };
}

/** The parameters named since a checkpoint, or undefined if the queue no longer tells. */
export function namesSince(commands: Ring, since: Checkpoint): string[] | undefined {
  const { index, fingerprint } = since;
  if (fingerprint && checkpointAt(commands, index).fingerprint !== fingerprint) return undefined;
  const { write } = commands.indices();
  try {
    const bodies = commands.recordsBetween(index, write);
    if (commands.after(index, bodies) !== write) return undefined;
    return bodies.flatMap(namesIn).filter((name) => !name.startsWith(MARKER_PREFIX));
  } catch {
    return undefined;
  }
}

function namesIn(body: Buffer): string[] {
  const record: unknown = JSON.parse(body.toString());
  return (isList(record) ? record : [record]).flatMap((command) =>
    isRecord(command) && typeof command.name === "string" ? [command.name] : [],
  );
}
