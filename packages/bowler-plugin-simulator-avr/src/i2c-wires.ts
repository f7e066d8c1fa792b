import { AVRTWI, type TWIEventHandler } from "avr8js";
import { CYCLES_PER_US, type Chip } from "./chip.js";
import type { I2cTransaction } from "./controls.js";
import type { Pins } from "./pins.js";

const KEPT_TRANSACTIONS = 1024;
const TWEN = 0x04;
/** Eight, and the acknowledgement. */
const BITS_PER_BYTE = 9;

/** A chip's side of the bus, a byte at a time. */
export interface I2cTarget {
  /** For how long it holds the clock low after it is addressed. */
  readonly stretchUs?: number;
  begin(isWrite: boolean, nowUs: number): void;
  /** Answers whether it takes the byte. */
  write(byte: number): boolean;
  read(): number;
}

interface Ongoing extends I2cTransaction {
  readonly written: number[];
  readonly read: number[];
}

/** The I2C bus and the chips on it, which outlast the resets of the board's own chip. */
export class I2cWires {
  readonly transactions: I2cTransaction[] = [];
  readonly #targets = new Map<number, I2cTarget>();
  readonly #pins: Pins;
  #chip: Chip;
  #ongoing: Ongoing | undefined;
  /** The one that was addressed, which may have been unplugged or replaced since. */
  #addressed: I2cTarget | undefined;
  #dataHeldForClocks = 0;
  #cancelStep: (() => void) | undefined;

  constructor(chip: Chip, pins: Pins) {
    this.#chip = chip;
    this.#pins = pins;
    const { data, clock } = chip.model.i2cPins;
    pins.onPullLow(clock, () => {
      if (this.#dataHeldForClocks > 0 && --this.#dataHeldForClocks === 0) pins.hold(data, false);
    });
    this.attach(chip);
  }

  attach(chip: Chip): void {
    const { cpu, model } = (this.#chip = chip);
    const twi = new AVRTWI(cpu, model.twi, CYCLES_PER_US * 1e6);
    twi.eventHandler = this.#handlerOf(twi);
    if (this.#ongoing) this.#pins.hold(model.i2cPins.clock, false);
    this.#ongoing = undefined;
    // avr8js goes on with a transaction when the peripheral is switched off, and a chip does not.
    const write = cpu.writeHooks[model.twi.TWCR];
    cpu.writeHooks[model.twi.TWCR] = (value, ...others) => {
      if ((value & TWEN) === 0) {
        this.#cancelStep?.();
        this.#ongoing = undefined;
        twi.completeStop();
      }
      return write?.(value, ...others);
    };
  }

  plug(address: number, target: I2cTarget): void {
    this.#targets.set(address, target);
  }

  unplug(address: number): void {
    this.#targets.delete(address);
  }

  /** Holds the data line low until the clock has fallen this often, as a chip within a byte does. */
  holdData(clocks: number): void {
    this.#dataHeldForClocks = clocks;
    this.#pins.hold(this.#chip.model.i2cPins.data, clocks > 0);
  }

  get #target(): I2cTarget | undefined {
    const present = this.#ongoing && this.#targets.get(this.#ongoing.address);
    return present === this.#addressed ? present : undefined;
  }

  #handlerOf(twi: AVRTWI): TWIEventHandler {
    const after = (bits: number, step: () => void, moreUs = 0): void => {
      const { cpu } = this.#chip;
      const cycles = Math.round(((1e6 * bits) / twi.sclFrequency + moreUs) * CYCLES_PER_US);
      // With the data line held, nothing gets through, and the firmware's time limit must end it.
      const event = cpu.addClockEvent(() => this.#dataHeldForClocks === 0 && step(), cycles);
      this.#cancelStep = () => cpu.clearClockEvent(event);
    };
    return {
      start: () => after(1, () => twi.completeStart()),
      stop: () =>
        after(1, () => {
          this.#ongoing = undefined;
          twi.completeStop();
        }),
      connectToSlave: (address, isWrite) => {
        const stretchUs = this.#address(address, isWrite);
        after(BITS_PER_BYTE, () => twi.completeConnect(this.#target !== undefined), stretchUs);
      },
      writeByte: (byte) =>
        after(BITS_PER_BYTE, () => {
          this.#ongoing?.written.push(byte);
          twi.completeWrite(this.#target?.write(byte) ?? false);
        }),
      readByte: () =>
        after(BITS_PER_BYTE, () => {
          const byte = this.#target?.read() ?? 0xff;
          this.#ongoing?.read.push(byte);
          twi.completeRead(byte);
        }),
    };
  }

  /** Gives the time for which the chip at that address stretches the clock. */
  #address(address: number, isWrite: boolean): number {
    const { cpu, model } = this.#chip;
    const atUs = cpu.cycles / CYCLES_PER_US;
    const target = (this.#addressed = this.#targets.get(address));
    target?.begin(isWrite, atUs);
    if (this.#ongoing) return 0;
    this.#ongoing = { atUs, address, isAnswered: target !== undefined, written: [], read: [] };
    if (this.transactions.push(this.#ongoing) > 2 * KEPT_TRANSACTIONS)
      this.transactions.splice(0, KEPT_TRANSACTIONS);
    const { stretchUs = 0 } = target ?? {};
    if (stretchUs > 0) {
      const { clock } = model.i2cPins;
      this.#pins.hold(clock, true);
      cpu.addClockEvent(() => this.#pins.hold(clock, false), Math.round(stretchUs * CYCLES_PER_US));
    }
    return stretchUs;
  }
}
