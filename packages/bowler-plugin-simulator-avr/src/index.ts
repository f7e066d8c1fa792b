import type { BoardSimulator } from "@bowler-sdk/plugins";
import { startEmulator, type EmulatorOptions } from "./start-emulator.js";

export { startEmulator, type EmulatedBoard, type EmulatorOptions } from "./start-emulator.js";
export type {
  BoardStatus,
  Edge,
  I2cRegisters,
  I2cTransaction,
  PinTrace,
  Stimulus,
} from "./controls.js";

/**
 * Emulates an ATmega328P or an ATmega2560 behind a serial port, so that real firmware is flashed and
 * run. Its one option is `bootloader`, the path of an Intel HEX file.
 */
const plugin: BoardSimulator = {
  level: "board",
  async start({ chip }, { dataDir, options }) {
    const { bootloader, ...others } = options;
    if (Object.keys(others).length > 0 || !["string", "undefined"].includes(typeof bootloader)) {
      throw new Error("its only option is bootloader, the path of an Intel HEX file");
    }
    return startEmulator({
      dataDir,
      chip: chip as EmulatorOptions["chip"],
      bootloader: bootloader as string | undefined,
    });
  },
};

export default plugin;
