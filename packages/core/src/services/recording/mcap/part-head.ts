import { open } from "node:fs/promises";
import { MCAP_MAGIC, McapStreamReader } from "@mcap/core";
import { LIBRARY } from "./mcap-encoder.js";

export const FORMAT_VERSION = 1;
export const METADATA_NAME = "bowler";
const HEAD_BYTES = 65_536;
/** After the magic, the header's opcode and length, an empty profile, and the length of this text. */
const LIBRARY_AT = 25;

/** What each file of a recording begins with. */
export interface PartHead {
  /** The same for all the parts of one recording. */
  readonly recording: string;
  /** From 1. */
  readonly part: number;
  /** The name that it gets once a newer part begins. Under any other name, it is never deleted. */
  readonly olderName?: string;
  readonly runtimeName: string;
  readonly sdkVersion: string;
  /** Only in a part of the history: the version of its own records, and the time that it begins at. */
  readonly history?: { readonly version: number; readonly start: number };
}

export interface StoredHead extends PartHead {
  readonly formatVersion: number;
}

export function headMetadata(head: PartHead): Record<string, string> {
  const { recording, part, olderName, runtimeName, history } = head;
  return {
    format_version: String(FORMAT_VERSION),
    recording,
    part: String(part),
    ...(olderName && { older_name: olderName }),
    runtime_name: runtimeName,
    ...(history && {
      history_version: String(history.version),
      history_start: String(history.start),
    }),
  };
}

/** Undefined for a file that is no recording of ours. */
export async function readPartHead(file: string): Promise<StoredHead | undefined> {
  const bytes = await firstBytes(file);
  const reader = new McapStreamReader();
  try {
    reader.append(bytes);
    const [header, record] = [reader.nextRecord(), reader.nextRecord()];
    if (header?.type !== "Header" || record?.type !== "Metadata" || record.name !== METADATA_NAME)
      return undefined;
    const {
      format_version,
      recording = "",
      part,
      older_name,
      runtime_name = "",
      history_version,
      history_start,
    } = Object.fromEntries(record.metadata);
    const sdkVersion = header.library.slice(LIBRARY.length + 1);
    return {
      formatVersion: Number(format_version),
      recording,
      part: Number(part),
      olderName: older_name,
      runtimeName: runtime_name,
      sdkVersion,
      history: history_version
        ? { version: Number(history_version), start: Number(history_start) }
        : undefined,
    };
  } catch {
    return undefined;
  }
}

/** Whether a file without a head is what a kill or a power cut leaves of a part that had just begun. */
export async function isStump(file: string): Promise<boolean> {
  const bytes = await firstBytes(file);
  // Some file systems keep the length of a file whose bytes never reached the disk.
  if (bytes.length < HEAD_BYTES && bytes.every((byte) => byte === 0)) return true;
  const agreesWith = (start: Uint8Array, at: number): boolean =>
    bytes.subarray(at, at + start.length).every((byte, index) => byte === start[index]);
  return agreesWith(Uint8Array.from(MCAP_MAGIC), 0) && agreesWith(Buffer.from(LIBRARY), LIBRARY_AT);
}

async function firstBytes(file: string): Promise<Buffer> {
  const handle = await open(file, "r");
  const { buffer, bytesRead } = await handle
    .read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0)
    .finally(() => handle.close());
  return buffer.subarray(0, bytesRead);
}
