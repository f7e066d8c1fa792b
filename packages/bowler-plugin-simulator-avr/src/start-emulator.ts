import { fork } from "node:child_process";
import { existsSync } from "node:fs";
import type { SimulatedBoard } from "@bowler-sdk/plugins";
import type { BoardStatus, Controls, PinTrace, Report, Stimulus } from "./controls.js";
import type { I2cRegisters, I2cTransaction } from "./controls.js";

const SYSTEM_BOOTLOADERS = "/usr/share/arduino/hardware/arduino/avr/bootloaders";
const BOOTLOADERS = {
  atmega328p: "optiboot/optiboot_atmega328.hex",
  atmega2560: "stk500v2/stk500boot_v2_mega2560.hex",
};

/** Options of {@link startEmulator}. */
export interface EmulatorOptions {
  /** Holds the chip's flash and EEPROM between runs. Without them, the board is blank. */
  readonly dataDir: string;
  /** That of an Uno or a Nano by default, or that of a Mega. */
  readonly chip?: "atmega328p" | "atmega2560";
  /** An Intel HEX file of the board's bootloader. By default, the one in Debian's arduino-core-avr. */
  readonly bootloader?: string;
}

/** An emulated Arduino, with a probe on each pin. Pins have their Arduino numbers. */
export interface EmulatedBoard extends SimulatedBoard {
  /** What the chip has done with a digital pin. */
  trace(pin: number): Promise<PinTrace>;
  /** The chip's time, and counts of flashes and lost frames. */
  status(): Promise<BoardStatus>;
  /** Puts timed levels on input pins. */
  play(stimulus: Stimulus): Promise<void>;
  /** Holds an analog pin at a voltage. A0 is 14, or 54 on a Mega. */
  setVoltage(pin: number, volts: number): Promise<void>;
  /** Puts a chip on the I2C bus. It takes the place of any at that address, as after a power cut. */
  plugI2cChip(address: number, chip: I2cRegisters): Promise<void>;
  unplugI2cChip(address: number): Promise<void>;
  /** The latest transactions on the I2C bus: at least the last 1024. */
  traceI2c(): Promise<readonly I2cTransaction[]>;
  /** From now on, damages this share of the frames in each direction. The choice is seeded. */
  loseFrames(fraction: number): Promise<void>;
  /** Cuts the power for a moment. The serial port stays open. */
  reset(): Promise<void>;
  dispose(): Promise<void>;
}

/**
 * Starts an emulated board in a process of its own, which ends when this one does.
 *
 * @example
 * ```ts
 * import { startEmulator } from "@bowler-sdk/bowler-plugin-simulator-avr";
 *
 * const board = await startEmulator({ dataDir: "emulator" });
 * await board.setVoltage(14, 2.5); // A0
 * console.log(board.port, (await board.trace(13)).state);
 * await board.dispose();
 * ```
 */
export async function startEmulator(options: EmulatorOptions): Promise<EmulatedBoard> {
  const { dataDir, chip = "atmega328p" } = options;
  if (!Object.hasOwn(BOOTLOADERS, chip))
    throw new Error(
      `it emulates the ${Object.keys(BOOTLOADERS).join(" and the ")}, and not the ${chip}`,
    );
  const { bootloader = `${SYSTEM_BOOTLOADERS}/${BOOTLOADERS[chip]}` } = options;
  if (!existsSync(bootloader)) {
    throw missing(
      `there is no bootloader at ${bootloader}; run: sudo apt-get install arduino-core-avr`,
    );
  }
  const child = fork(new URL("entries/board.js", import.meta.url), [dataDir, bootloader, chip], {
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const waiting = new Map<number, (value: unknown, error?: string) => void>();
  const ended = new Promise<void>((resolve) => child.once("exit", () => resolve()));
  void ended.then(() => waiting.forEach((settle) => settle(undefined, "the emulator has ended")));
  const port = await new Promise<string>((resolve, reject) => {
    child.on("error", reject);
    void ended.then(() => reject(new Error("the emulator ended as it started")));
    child.on("message", (report: Report) => {
      if ("port" in report) resolve(report.port);
      else if ("failure" in report) reject(missing(report.failure));
      else waiting.get(report.id)?.(report.value, report.error);
    });
  });

  let lastId = 0;
  function remote<Name extends keyof Controls>(
    name: Name,
  ): (...args: Parameters<Controls[Name]>) => Promise<ReturnType<Controls[Name]>> {
    return (...args) =>
      new Promise((resolve, reject) => {
        const id = ++lastId;
        waiting.set(id, (value, error) => {
          waiting.delete(id);
          if (error === undefined) resolve(value as ReturnType<Controls[Name]>);
          else reject(new Error(error));
        });
        child.send({ id, name, args }, (error) => {
          if (error) waiting.get(id)?.(undefined, error.message);
        });
      });
  }
  return {
    port,
    trace: remote("trace"),
    status: remote("status"),
    play: remote("play"),
    setVoltage: remote("setVoltage"),
    plugI2cChip: remote("plugI2cChip"),
    unplugI2cChip: remote("unplugI2cChip"),
    traceI2c: remote("traceI2c"),
    loseFrames: remote("loseFrames"),
    reset: remote("reset"),
    dispose() {
      child.kill();
      return ended;
    },
  };
}

function missing(message: string): Error {
  return Object.assign(new Error(message), {
    name: "PluginError",
    code: "SIMULATOR_UNAVAILABLE",
    details: {},
  });
}
