import type { BoardSimulator } from "@bowler-sdk/plugins";
import { startEmulator } from "./start-emulator.js";

export { startEmulator, type EmulatedBoard, type EmulatorOptions } from "./start-emulator.js";
export type { BoardStatus, Edge, PinTrace, Stimulus } from "./controls.js";

/**
 * Emulates an ATmega328P behind a serial port, so that real firmware is flashed and run. Its one
 * option is `bootloader`, the path of an Intel HEX file.
 */
const plugin: BoardSimulator = {
  level: "board",
  async start({ chip }, { dataDir, options }) {
    if (chip !== "atmega328p") throw new Error(`it emulates the atmega328p, and not the ${chip}`);
    const { bootloader, ...others } = options;
    if (Object.keys(others).length > 0 || !["string", "undefined"].includes(typeof bootloader)) {
      throw new Error("its only option is bootloader, the path of an Intel HEX file");
    }
    return startEmulator({ dataDir, bootloader: bootloader as string | undefined });
  },
};

export default plugin;
