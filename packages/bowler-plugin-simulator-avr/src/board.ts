import { Chip, CYCLES_PER_US, ResetCause } from "./chip.js";
import type { BoardStatus, Controls, PinTrace, Stimulus } from "./controls.js";
import type { Memories } from "./memories.js";
import { Pins } from "./pins.js";
import { SerialLine } from "./serial-line.js";

const SYNC = Uint8Array.of(0x30, 0x20);
/** avrdude throws away the answers to its first two. */
const SYNCS_BEFORE_RESET = 3;

/** An Arduino: a chip, and the memories, pins and serial line that survive the chip's resets. */
export class Board implements Controls {
  readonly #memories: Memories;
  readonly #pins: Pins;
  readonly #line: SerialLine;
  #chip: Chip;
  #syncs = 0;

  constructor(memories: Memories) {
    this.#memories = memories;
    this.#chip = new Chip(memories, ResetCause.powerOn, 0);
    this.#pins = new Pins(this.#chip);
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

  /** A pty has no DTR to reset the chip with, so a programmer's call for the bootloader does it. */
  receive(bytes: Uint8Array): void {
    const isSync = bytes.length % 2 === 0 && bytes.every((byte, index) => byte === SYNC[index % 2]);
    if (!isSync || this.#chip.isInBootloader) {
      this.#syncs = 0;
      this.#line.send(bytes);
    } else if ((this.#syncs += bytes.length / 2) >= SYNCS_BEFORE_RESET) {
      this.#syncs = 0;
      this.#restart(ResetCause.external);
      this.run(1000);
      this.#line.send(SYNC);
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

  loseFrames(fraction: number): void {
    this.#line.lossFraction = fraction;
  }

  reset(): void {
    this.#restart(ResetCause.powerOn);
  }

  #restart(cause: number): void {
    this.#chip = new Chip(this.#memories, cause, this.#chip.cpu.cycles);
    this.#pins.attach(this.#chip);
    this.#line.attach(this.#chip);
  }
}
