import { open } from "node:fs/promises";
import { MCAP_MAGIC, Opcode } from "@mcap/core";
import { toMilliseconds } from "./time.js";

const BLOCK_BYTES = 256 * 1024;
/** A record's opcode and length. A chunk goes on with the times of its first and last message. */
const PREFIX_BYTES = 9;
const CHUNK_HEAD_BYTES = PREFIX_BYTES + 16;

/** The time of the last message in a part's last whole chunk. It unpacks nothing, so it is quick. */
export async function lastTimeIn(file: string): Promise<number | undefined> {
  const handle = await open(file, "r");
  try {
    const { size } = await handle.stat();
    const block = Buffer.alloc(BLOCK_BYTES);
    let blockStart = -Infinity;
    let last: number | undefined;
    for (let at = MCAP_MAGIC.length; at + CHUNK_HEAD_BYTES <= size;) {
      if (at + CHUNK_HEAD_BYTES > blockStart + BLOCK_BYTES)
        await handle.read(block, 0, BLOCK_BYTES, (blockStart = at));
      const record = block.subarray(at - blockStart);
      at += PREFIX_BYTES + Number(record.readBigUInt64LE(1));
      // After a power cut, the rest of a file may be zeros.
      if (at > size || record[0] === 0) break;
      if (record[0] === Opcode.CHUNK)
        last = toMilliseconds(record.readBigUInt64LE(PREFIX_BYTES + 8));
    }
    return last;
  } finally {
    await handle.close();
  }
}

/** Whether a part was finished. False too for one that has just been deleted. */
export async function hasEnding(file: string): Promise<boolean> {
  const handle = await open(file, "r").catch(() => undefined);
  if (!handle) return false;
  try {
    const last = Buffer.alloc(MCAP_MAGIC.length);
    await handle.read(last, 0, last.length, Math.max(0, (await handle.stat()).size - last.length));
    return last.equals(Buffer.from(MCAP_MAGIC));
  } finally {
    await handle.close();
  }
}
