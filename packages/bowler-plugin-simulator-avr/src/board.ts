import { Chip, CYCLES_PER_US, ResetCause } from "./chip.js";
import type { BoardStatus, Controls, PinTrace, Stimulus } from "./controls.js";
import type { I2cRegisters, I2cTransaction } from "./controls.js";
import { I2cWires } from "./i2c-wires.js";
import type { Memories } from "./memories.js";
import { Pins } from "./pins.js";
import { RegisterChip } from "./register-chip.js";
import { SerialLine } from "./serial-line.js";

/** Longer than any bootloader waits for a programmer. */
const BOOT_US = 2_000_000;

/** An Arduino: a chip, and the memories, pins and serial line that survive the chip's resets. */
export class Board implements Controls {
  readonly i2c: I2cWires;
  readonly #memories: Memories;
  readonly #pins: Pins;
  readonly #line: SerialLine;
  #chip: Chip;
  #calls = 0;

  constructor(memories: Memories) {
    this.#memories = memories;
    this.#chip = new Chip(memories, ResetCause.powerOn, 0);
    this.#pins = new Pins(this.#chip);
    this.i2c = new I2cWires(this.#chip, this.#pins);
    this.#line = new SerialLine(this.#chip);
  }

  /** Lets time pass, and gives what the chip sent meanwhile. */
  run(microseconds: number): Uint8Array {
    const until = this.#chip.cpu.cycles + Math.round(microseconds * CYCLES_PER_US);
    while (this.#chip.cpu.cycles < until) {
      this.#chip.runUntil(until);
      if (this.#chip.wantsReset) this.#restart(ResetCause.watchdog);
    }
    if (!this.#chip.isInBootloader) this.#memories.save();
    return this.#line.take();
  }

  /** Lets the time pass that the bootloader takes to start the program, if nothing calls for it. */
  boot(): void {
    for (let waited = 0; this.#chip.isInBootloader && waited < BOOT_US; waited += 1000)
      this.run(1000);
  }

  /**
   * A pty has no DTR to reset the chip with when the port is opened. A programmer's call for the
   * bootloader does it, and so does a first frame that finds the chip held in its bootloader.
   */
  receive(bytes: Uint8Array, { afterSilence = false } = {}): void {
    const { model, isInBootloader } = this.#chip;
    const calls = isInBootloader ? 0 : model.countCalls(bytes);
    if (calls === 0) {
      this.#calls = 0;
      if (afterSilence && isInBootloader && bytes[0] === 0) {
        this.#restart(ResetCause.external);
        this.boot();
      }
      this.#line.send(bytes);
    } else if ((this.#calls += calls) >= model.callsBeforeReset) {
      this.#calls = 0;
      this.#restart(ResetCause.external);
      this.run(1000);
      this.#line.send(bytes.subarray(-bytes.length / calls));
    }
  }

  trace(pin: number): PinTrace {
    return this.#pins.trace(pin);
  }

  status(): BoardStatus {
    const { lastHeardUs, lostFrames } = this.#line;
    const nowUs = this.#chip.cpu.cycles / CYCLES_PER_US;
    return { nowUs, lastHeardUs, lostFrames, flashes: this.#memories.flashes };
  }

  play(stimulus: Stimulus): void {
    this.#pins.play(stimulus);
  }

  setVoltage(pin: number, volts: number): void {
    this.#pins.setVoltage(pin, volts);
  }

  plugI2cChip(address: number, chip: I2cRegisters): void {
    this.i2c.plug(address, new RegisterChip(chip));
  }

  unplugI2cChip(address: number): void {
    this.i2c.unplug(address);
  }

  traceI2c(): readonly I2cTransaction[] {
    return this.i2c.transactions;
  }

  loseFrames(fraction: number): void {
    this.#line.lossFraction = fraction;
  }

  reset(): void {
    this.#restart(ResetCause.powerOn);
  }

  #restart(cause: number): void {
    this.#chip = new Chip(this.#memories, cause, this.#chip.cpu.cycles);
    this.#pins.attach(this.#chip);
    this.i2c.attach(this.#chip);
    this.#line.attach(this.#chip);
  }
}
