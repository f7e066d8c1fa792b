import { rename } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../errors.js";

const PAUSES_MS = [10, 30, 100, 300, 1000];

/** Renames over `to`. Windows refuses while a reader or a virus scanner has it open, so we wait. */
export async function replaceFile(from: string, to: string): Promise<void> {
  for (const pauseMs of process.platform === "win32" ? PAUSES_MS : []) {
    try {
      await rename(from, to);
      return;
    } catch (error) {
      if (!["EPERM", "EACCES", "EBUSY"].includes(codeOf(error) ?? "")) throw error;
      await sleep(pauseMs);
    }
  }
  await rename(from, to);
}
