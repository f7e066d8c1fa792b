import { execFileSync, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { tempFolder } from "../support/files.js";
import { program } from "../support/needs.js";

const BOOTLOADERS = "/usr/share/arduino/hardware/arduino/avr/bootloaders";
const CYCLES_PER_US = 16;

export const simavrNeeds = [
  program("avr-gcc", "gcc-avr avr-libc"),
  program("avrdude", "avrdude"),
  program("gcc", "gcc"),
  {
    met: existsSync(BOOTLOADERS),
    remedy: "needs bootloaders: sudo apt-get install arduino-core-avr",
  },
  {
    met: existsSync("/usr/include/simavr/sim_avr.h") && existsSync("/usr/include/libelf.h"),
    remedy: "needs simavr: sudo apt-get install simavr libsimavr-dev libelf-dev",
  },
];

/** A blank chip on simavr. Pins have the chip's own names, and every time is the chip's. */
export async function startSimavr(chip: string, bootloader: string) {
  const host = join(tempFolder(), "simavr-host");
  const source = join(import.meta.dirname, "simavr-host.c");
  execFileSync("gcc", ["-O1", "-Wall", "-Werror", source, "-o", host, "-lsimavr", "-lelf"]);
  const child = spawn(host, [chip, join(BOOTLOADERS, bootloader)], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill());

  const edges: Record<string, { high: boolean; atUs: number }[]> = {};
  const waiting: { resolve: (words: string[]) => void; reject: (error: Error) => void }[] = [];
  const answer = () =>
    new Promise<string[]>((resolve, reject) => waiting.push({ resolve, reject }));
  child.on("exit", () => waiting.forEach(({ reject }) => reject(new Error("simavr has ended"))));
  createInterface(child.stdout).on("line", (line) => {
    const [kind, ...words] = line.split(" ");
    if (kind === "port" || kind === "done") waiting.shift()?.resolve(words);
    if (kind !== "edge") return;
    const [pin, level, cycle] = words;
    (edges[pin] ??= []).push({ high: level === "1", atUs: Number(cycle) / CYCLES_PER_US });
  });
  async function ask(command: string) {
    child.stdin.write(`${command}\n`);
    const [nowUs, lastReplyUs] = (await answer()).map((cycle) => Number(cycle) / CYCLES_PER_US);
    return { nowUs, lastReplyUs };
  }

  const [port] = await answer();
  return {
    port,
    trace: (pin: string) => ({ edges: edges[pin] ?? [] }),
    drive: (pin: string, high: boolean, forUs: number) =>
      ask(`level ${pin} ${Number(high)} ${forUs * CYCLES_PER_US}`),
    setVoltage: (channel: number, volts: number) => ask(`analog ${channel} ${1000 * volts}`),
    unplug: (forUs: number) => ask(`unplug ${forUs * CYCLES_PER_US}`),
  };
}
