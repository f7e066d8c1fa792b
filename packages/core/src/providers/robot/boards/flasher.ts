import { join } from "node:path";
import type { FirmwareGenerator, ToolchainJob, ToolchainPlugin } from "@bowler-sdk/plugins";
import { codeOf, messageOf } from "../../../base/errors.js";
import { bowlerHome } from "../../../base/home.js";
import type { LoadContext } from "../drive.js";
import type { RobotPlan } from "../plan/plan.js";
import type { Drivers } from "./drivers.js";

/** Puts our firmware on the board at one serial port, which must be closed meanwhile. */
export class Flasher {
  readonly #firmware: FirmwareGenerator;
  readonly #toolchain: ToolchainPlugin;
  readonly #cacheDir: string;
  readonly #port: string;
  readonly #context: LoadContext;

  constructor(
    firmware: FirmwareGenerator,
    toolchain: NonNullable<RobotPlan["toolchain"]>,
    port: string,
    context: LoadContext,
  ) {
    this.#firmware = firmware;
    this.#toolchain = toolchain.plugin;
    this.#cacheDir = join(bowlerHome(), "toolchains", toolchain.name);
    this.#port = port;
    this.#context = context;
  }

  bootloaderAnswers(): Promise<boolean> {
    return this.#task(`Looking for a bootloader on ${this.#port}`, async (job) => {
      return (await this.#toolchain.probe?.(this.#port, job)) ?? false;
    });
  }

  flash(drivers: Drivers, baud: number): Promise<void> {
    return this.#task(`Putting firmware on ${this.#port}`, async (job) => {
      await this.#toolchain.flash(await this.#build(drivers, baud, job), this.#port, job);
    });
  }

  /**
   * Flashes the board, or answers why it was left untouched. A flash that breaks off still throws,
   * since it may leave a mixture of two programs.
   */
  flashIfPossible(drivers: Drivers, baud: number): Promise<string | undefined> {
    return this.#task(`Updating the firmware on ${this.#port}`, async (job) => {
      let image: string;
      try {
        image = await this.#build(drivers, baud, job);
        if ((await this.#toolchain.probe?.(this.#port, job)) === false)
          return "no bootloader answers";
      } catch (error) {
        job.signal?.throwIfAborted();
        return messageOf(error);
      }
      await this.#toolchain.flash(image, this.#port, job);
      return undefined;
    });
  }

  /**
   * Compiles the robot's drivers and as many standard ones as fit. The largest are dropped first.
   */
  async #build(drivers: Drivers, baud: number, job: ToolchainJob): Promise<string> {
    const needed = new Set(drivers.of.values());
    const spare = drivers.spare.toSorted((a, b) => a.source.length - b.source.length);
    for (;;) {
      const program = await this.#firmware.generate({
        drivers: [...needed, ...spare],
        baud,
      });
      try {
        return await this.#toolchain.compile(program, job);
      } catch (error) {
        const dropped = spare.pop();
        if (codeOf(error) !== "PROGRAM_TOO_LARGE" || !dropped) throw error;
        this.#context.log("info", `the firmware has no room for the type ${dropped.name}`);
      }
    }
  }

  #task<T>(title: string, work: (job: ToolchainJob) => Promise<T>): Promise<T> {
    const { signal, offline } = this.#context;
    return this.#context.task(title, (task) =>
      work({
        target: this.#firmware.target,
        cacheDir: this.#cacheDir,
        signal,
        offline,
        progress: (description, percent = NaN) => task.update(percent, description),
      }),
    );
  }
}
