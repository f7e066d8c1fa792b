import { mkdir, realpath, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { BowlerError } from "@bowler-sdk/core";

/** Writes a command's result to `output`, or to stdout without one. It never replaces `input`. */
export async function writeOutput(
  content: string | Uint8Array,
  output: string | undefined,
  input?: string,
): Promise<void> {
  if (output === undefined) {
    process.stdout.write(content);
    return;
  }
  try {
    const [from, to] = await Promise.allSettled([input && realpath(input), realpath(output)]);
    if ("value" in from && "value" in to && from.value === to.value)
      throw new Error("it is the input");
    await mkdir(dirname(output), { recursive: true });
    await writeFile(output, content);
  } catch (cause) {
    const problem = `${output} cannot be written: ${(cause as Error).message}`;
    throw new BowlerError("FILE_UNWRITABLE", problem, { cause });
  }
}
