import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { BuildTarget, ToolchainJob } from "@bowler-sdk/plugins";
import { failure } from "./failure.js";
import { run } from "./run.js";
import { findTools, installAdvice } from "./tools.js";

const FLAGS = ["-std=gnu11", "-Os", "-Wall", "-fdata-sections", "-ffunction-sections"];
const KEPT_BUILDS = 50;

/** Compiles C to an Intel HEX file. The same text, target and compiler give the cached file. */
export async function compile(program: string, job: ToolchainJob): Promise<string> {
  const { target, signal } = job;
  if (target.platform !== "avr") {
    throw failure("COMPILE_FAILED", `this toolchain builds for avr, not for ${target.platform}`);
  }
  const tools = await findTools("avr-gcc", job);
  const gcc = tools.path("avr-gcc");
  const flags = [
    ...FLAGS,
    "-Wl,--gc-sections",
    `-mmcu=${target.chip}`,
    `-DF_CPU=${target.clockHz}UL`,
  ];
  const inputs = JSON.stringify([program, flags, target, gcc, (await stat(gcc)).mtimeMs]);
  const builds = join(job.cacheDir, "builds");
  const image = join(
    builds,
    `${createHash("sha256").update(inputs).digest("hex").slice(0, 24)}.hex`,
  );
  if (existsSync(image)) return image;

  job.progress("Compiling the firmware");
  await mkdir(builds, { recursive: true });
  await prune(builds);
  const cwd = await mkdtemp(join(builds, "build-"));
  const step = async (...command: string[]): Promise<string> => {
    const { ok, output } = await run(command, { cwd, signal, timeoutMs: 120_000 });
    if (!ok) throw buildFailure(output);
    return output;
  };
  try {
    await writeFile(join(cwd, "program.c"), program);
    await step(gcc, ...flags, "program.c", "-o", "program.elf");
    checkSize(await step(tools.path("avr-size"), "-B", "program.elf"), target);
    const sections = ["-j", ".text", "-j", ".data"];
    await step(tools.path("avr-objcopy"), "-O", "ihex", ...sections, "program.elf", "program.hex");
    await rename(join(cwd, "program.hex"), image);
    return image;
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

function buildFailure(output: string): Error {
  if (/avr\/\w+\.h: No such file/.test(output)) {
    return failure("TOOLCHAIN_MISSING", `avr-gcc has no avr-libc; ${installAdvice()}`);
  }
  const tooLarge = /will not fit in region|overflowed by|is not within region/.test(output);
  return failure(tooLarge ? "PROGRAM_TOO_LARGE" : "COMPILE_FAILED", `avr-gcc failed:\n${output}`);
}

/** The linker knows the chip, but not the room that the bootloader and the stack need. */
function checkSize(report: string, { flashBytes, ramBytes }: BuildTarget): void {
  const [text = 0, data = 0, bss = 0] = (report.match(/\d+/g) ?? []).map(Number);
  if (text + data <= flashBytes && data + bss <= ramBytes) return;
  throw failure(
    "PROGRAM_TOO_LARGE",
    `the program needs ${text + data} bytes of flash and ${data + bss} of RAM, ` +
      `and there is room for ${flashBytes} and ${ramBytes}`,
  );
}

async function prune(builds: string): Promise<void> {
  const paths = (await readdir(builds)).map((name) => join(builds, name));
  const dated = await Promise.all(
    paths.map(async (path) => ({ path, time: (await stat(path).catch(() => null))?.mtimeMs ?? 0 })),
  );
  for (const { path } of dated.sort((a, b) => b.time - a.time).slice(KEPT_BUILDS)) {
    await rm(path, { recursive: true, force: true });
  }
}
