import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { ToolchainJob, ToolchainPlugin } from "../contracts/toolchain.js";
import { codeOf, messageOf } from "../errors.js";
import { failureOf, demand, Skipped, type RuleContext, type Rule } from "./rule.js";

function jobOn({ target, folder }: RuleContext): ToolchainJob {
  return { target, cacheDir: join(folder, "cache"), progress: () => undefined };
}

/** The only port that the kit ever names, so that it can flash nothing. */
function missingPort({ folder }: RuleContext): string {
  return join(folder, "no-such-port");
}

export const TOOLCHAIN_RULES: readonly Rule<ToolchainPlugin>[] = [
  {
    name: "toolchain.compile",
    description: "a program gives an image, and gives the same one again offline",
    async check(plugin, context) {
      const image = await readFile(await plugin.compile(context.program, jobOn(context)));
      demand(image.length > 0, "the image is empty");
      const again = await plugin.compile(context.program, { ...jobOn(context), offline: true });
      demand(image.equals(await readFile(again)), "the second image differs from the first");
    },
  },
  {
    name: "toolchain.refuse",
    description: "a program with a fault is refused, even after a good one",
    async check(plugin, context) {
      await plugin.compile(context.program, jobOn(context));
      const faulty = `${context.program}\n}) this is no program ({\n`;
      await failureOf(() => plugin.compile(faulty, jobOn(context)), "it compiled nonsense");
    },
  },
  {
    name: "toolchain.too-large",
    description: "a program that does not fit gets the code PROGRAM_TOO_LARGE",
    async check(plugin, context) {
      const job = { ...jobOn(context), target: { ...context.target, flashBytes: 1 } };
      const error = await failureOf(
        () => plugin.compile(context.program, job),
        "it fitted in 1 byte",
      );
      demand(codeOf(error) === "PROGRAM_TOO_LARGE", `it failed otherwise: ${messageOf(error)}`);
    },
  },
  {
    name: "toolchain.abort",
    description: "an aborted job is not carried out",
    async check(plugin, context) {
      const job = { ...jobOn(context), signal: AbortSignal.abort() };
      await failureOf(() => plugin.compile(context.program, job), "it ignored the signal");
    },
  },
  {
    name: "toolchain.flash",
    description: "flashing a port that does not exist fails",
    async check(plugin, context) {
      const image = await plugin.compile(context.program, jobOn(context));
      const flash = (): Promise<void> => plugin.flash(image, missingPort(context), jobOn(context));
      await failureOf(flash, "it reported success");
    },
  },
  {
    name: "toolchain.probe",
    description: "no bootloader is found on a port that does not exist",
    async check(plugin, context) {
      if (!plugin.probe) throw new Skipped("it has no probe");
      const isFound = await plugin.probe(missingPort(context), jobOn(context)).catch(() => false);
      demand(!isFound, "it found one");
    },
  },
];
