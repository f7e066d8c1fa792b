import { open } from "node:fs/promises";
import { McapStreamReader } from "@mcap/core";
import { LIBRARY } from "./mcap-encoder.js";

export const FORMAT_VERSION = 1;
export const METADATA_NAME = "bowler";
const HEAD_BYTES = 65_536;

/** What each file of a recording begins with. */
export interface PartHead {
  /** The same for all the parts of one recording. */
  readonly recording: string;
  /** From 1. */
  readonly part: number;
  readonly runtimeName: string;
  readonly sdkVersion: string;
}

/** Undefined for a file that is no recording of ours. */
export async function readPartHead(
  file: string,
): Promise<(PartHead & { readonly formatVersion: number }) | undefined> {
  const handle = await open(file, "r");
  const { buffer, bytesRead } = await handle
    .read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0)
    .finally(() => handle.close());
  const reader = new McapStreamReader();
  try {
    reader.append(buffer.subarray(0, bytesRead));
    const [header, record] = [reader.nextRecord(), reader.nextRecord()];
    if (header?.type !== "Header" || record?.type !== "Metadata" || record.name !== METADATA_NAME)
      return undefined;
    const {
      format_version,
      recording = "",
      part,
      runtime_name = "",
    } = Object.fromEntries(record.metadata);
    const sdkVersion = header.library.slice(LIBRARY.length + 1);
    return {
      formatVersion: Number(format_version),
      recording,
      part: Number(part),
      runtimeName: runtime_name,
      sdkVersion,
    };
  } catch {
    return undefined;
  }
}
