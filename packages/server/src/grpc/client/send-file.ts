import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { BowlerError } from "@bowler-sdk/core";
import { CHUNK_BYTES } from "../protos.js";
import { onlyResponse, type Channel } from "./channel.js";
import type { TransferOptions } from "./types.js";

/** Resolves to its path on the kernel, which has checked it against our hash. */
export async function sendFile(
  channel: Channel,
  file: string,
  { signal, onProgress }: TransferOptions,
): Promise<string> {
  const found = await stat(file).catch(() => undefined);
  if (!found?.isFile())
    throw new BowlerError("FILE_NOT_FOUND", `${file} is no file`, { location: { file } });
  const call = channel.open("Launcher.TransferNewKernel");
  const response = onlyResponse(channel.responses(call, signal));
  const send = async (): Promise<void> => {
    const hash = createHash("sha3-224");
    const ids: number[] = [];
    let sent = 0;
    call.write({ start: { path: basename(file) } });
    for await (const data of createReadStream(file, {
      highWaterMark: CHUNK_BYTES,
    }) as AsyncIterable<Buffer>) {
      hash.update(data);
      const id = ids.push(ids.length + 1);
      await Promise.race([
        response,
        new Promise((done) => call.write({ fragment: { id, data } }, done)),
      ]);
      onProgress?.((100 * (sent += data.length)) / found.size);
    }
    call.end({ complete: { ids, sha3_224: hash.digest() } });
  };
  try {
    return (await Promise.all([response, send()]))[0].path;
  } finally {
    call.cancel();
  }
}
