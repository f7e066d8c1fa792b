import { basename, dirname, join } from "node:path";
import type { ToolchainJob } from "@bowler-sdk/plugins";
import { failure } from "./failure.js";
import { run, type RunOptions } from "./run.js";
import { findTools } from "./tools.js";

const PROBE_TIMEOUT_MS = 10_000;
const FLASH_TIMEOUT_MS = 180_000;
/** avrdude draws one bar of 50 marks as it writes, and another as it verifies. */
const MARKS = 100;

export async function probe(port: string, job: ToolchainJob): Promise<boolean> {
  return (await bootloaderBaud(port, job)) !== undefined;
}

export async function flash(image: string, port: string, job: ToolchainJob): Promise<void> {
  const { bauds } = job.target.upload;
  const baud = bauds.length === 1 ? bauds[0] : await bootloaderBaud(port, job);
  if (baud === undefined) throw failure("FLASH_FAILED", `no bootloader answers on ${port}`);
  job.progress("Flashing the board", 0);
  let shown = 0;
  // A colon in a Windows path would end the file's name early, so it runs in the file's folder.
  const { ok, output } = await avrdude(
    ["-D", "-U", `flash:w:${basename(image)}:i`],
    port,
    baud,
    job,
    {
      cwd: dirname(image),
      timeoutMs: FLASH_TIMEOUT_MS,
      onOutput(text) {
        const marks = text.slice(text.indexOf("Writing")).split("#").length - 1;
        if (marks <= shown) return;
        shown = marks;
        job.progress("Flashing the board", Math.min(100, (100 * marks) / MARKS));
      },
    },
  );
  if (!ok) throw failure("FLASH_FAILED", `avrdude could not flash ${port}:\n${output}`);
}

async function bootloaderBaud(port: string, job: ToolchainJob): Promise<number | undefined> {
  for (const baud of job.target.upload.bauds) {
    job.progress(`Looking for a bootloader at ${baud} baud`);
    const { ok, output } = await avrdude(["-n"], port, baud, job, { timeoutMs: PROBE_TIMEOUT_MS });
    if (ok) return baud;
    if (/expected signature/i.test(output) && !/0x000000|0xffffff/i.test(output)) {
      throw failure("WRONG_CHIP", `the chip on ${port} is no ${job.target.chip}:\n${output}`);
    }
  }
  return undefined;
}

async function avrdude(
  action: readonly string[],
  port: string,
  baud: number,
  job: ToolchainJob,
  options: RunOptions,
): ReturnType<typeof run> {
  const tools = await findTools("avrdude", job);
  const { chip, upload } = job.target;
  const config = tools.root ? ["-C", join(tools.root, "etc", "avrdude.conf")] : [];
  const board = ["-c", upload.protocol, "-p", chip, "-P", port, "-b", String(baud)];
  const command = [tools.path("avrdude"), ...config, ...board, ...action];
  return run(command, { ...options, signal: job.signal });
}
