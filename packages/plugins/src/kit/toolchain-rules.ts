import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { ToolchainJob, ToolchainPlugin } from "../contracts/toolchain.js";
import { codeOf, messageOf } from "../errors.js";
import { failureOf, insist, Skipped, type Bench, type Rule } from "./rule.js";

function jobOn({ target, folder }: Bench): ToolchainJob {
  return { target, cacheDir: join(folder, "cache"), progress: () => undefined };
}

/** The only port that the kit ever names, so that it can flash nothing. */
function missingPort({ folder }: Bench): string {
  return join(folder, "no-such-port");
}

export const TOOLCHAIN_RULES: readonly Rule<ToolchainPlugin>[] = [
  {
    name: "toolchain.compile",
    description: "a program gives an image, and gives the same one again offline",
    async check(plugin, bench) {
      const image = await readFile(await plugin.compile(bench.program, jobOn(bench)));
      insist(image.length > 0, "the image is empty");
      const again = await plugin.compile(bench.program, { ...jobOn(bench), offline: true });
      insist(image.equals(await readFile(again)), "the second image differs from the first");
    },
  },
  {
    name: "toolchain.refuse",
    description: "a program with a fault is refused, even after a good one",
    async check(plugin, bench) {
      await plugin.compile(bench.program, jobOn(bench));
      const faulty = `${bench.program}\n}) this is no program ({\n`;
      await failureOf(() => plugin.compile(faulty, jobOn(bench)), "it compiled nonsense");
    },
  },
  {
    name: "toolchain.too-large",
    description: "a program that does not fit gets the code PROGRAM_TOO_LARGE",
    async check(plugin, bench) {
      const job = { ...jobOn(bench), target: { ...bench.target, flashBytes: 1 } };
      const error = await failureOf(
        () => plugin.compile(bench.program, job),
        "it fitted in 1 byte",
      );
      insist(codeOf(error) === "PROGRAM_TOO_LARGE", `it failed otherwise: ${messageOf(error)}`);
    },
  },
  {
    name: "toolchain.abort",
    description: "an aborted job is not carried out",
    async check(plugin, bench) {
      const job = { ...jobOn(bench), signal: AbortSignal.abort() };
      await failureOf(() => plugin.compile(bench.program, job), "it ignored the signal");
    },
  },
  {
    name: "toolchain.flash",
    description: "flashing a port that does not exist fails",
    async check(plugin, bench) {
      const image = await plugin.compile(bench.program, jobOn(bench));
      const flash = (): Promise<void> => plugin.flash(image, missingPort(bench), jobOn(bench));
      await failureOf(flash, "it reported success");
    },
  },
  {
    name: "toolchain.probe",
    description: "no bootloader is found on a port that does not exist",
    async check(plugin, bench) {
      if (!plugin.probe) throw new Skipped("it has no probe");
      const isFound = await plugin.probe(missingPort(bench), jobOn(bench)).catch(() => false);
      insist(!isFound, "it found one");
    },
  },
];
