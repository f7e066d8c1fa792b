import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { ToolchainJob } from "@bowler-sdk/plugins";
import { archiveForThisHost, type ToolName } from "./archives.js";
import { unpackedArchive } from "./download.js";
import { failure } from "./failure.js";

const SUFFIX = process.platform === "win32" ? ".exe" : "";

export interface Tools {
  /** The path of a program that came with the tool. */
  path(program: string): string;
  /** Where it was unpacked, unless it is the system's. */
  readonly root?: string;
}

/** The system's tool if it has one, and otherwise the pinned archive's. */
export async function findTools(
  tool: ToolName,
  job: ToolchainJob,
  archive = archiveForThisHost(tool),
): Promise<Tools> {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const system = folders.find((folder) => existsSync(join(folder, tool + SUFFIX)));
  if (system !== undefined) return { path: (program) => join(system, program + SUFFIX) };
  try {
    if (!archive) throw new Error(`none is published for ${process.platform} on ${process.arch}`);
    const root = await unpackedArchive(archive, job);
    return { root, path: (program) => join(root, "bin", program + SUFFIX) };
  } catch (cause) {
    job.signal?.throwIfAborted();
    const { code, message } = cause as Error & { code?: string };
    throw failure(
      code === "CHECKSUM_MISMATCH" ? code : "TOOLCHAIN_MISSING",
      `${tool} is not on the PATH and could not be downloaded (${message}); ${installAdvice()}`,
      cause,
    );
  }
}

export function installAdvice(): string {
  if (process.platform === "darwin") return "run: brew install osx-cross/avr/avr-gcc avrdude";
  if (process.platform === "win32") return "install avr-gcc and avrdude, and put them on the PATH";
  return "run: sudo apt-get install gcc-avr avr-libc avrdude";
}
