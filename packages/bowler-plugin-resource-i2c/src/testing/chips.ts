// Models of the four chips, from their side of the bus. A new one is a chip that has just got power.
import type { I2cTarget } from "../../../bowler-plugin-simulator-avr/src/i2c-wires.js";

abstract class Registers implements I2cTarget {
  stretchUs = 0;
  protected nowUs = 0;
  protected pointer = 0;
  /** How many bytes have passed since it was addressed, not counting the pointer. */
  protected count = 0;
  #wantsPointer = false;

  begin(isWrite: boolean, nowUs: number) {
    this.nowUs = nowUs;
    this.#wantsPointer = isWrite;
    this.count = 0;
  }

  write(byte: number) {
    if (this.#wantsPointer) this.pointer = byte;
    else this.take(byte, this.count++);
    this.#wantsPointer = false;
    return true;
  }

  read() {
    return this.give(this.count++);
  }

  protected abstract take(byte: number, index: number): void;
  protected abstract give(index: number): number;
}

abstract class WordRegisters extends Registers {
  #high = 0;

  protected take(byte: number, index: number) {
    if (index === 0) this.#high = byte;
    else this.set(this.pointer, (this.#high << 8) | byte);
  }

  protected give(index: number) {
    return (this.get(this.pointer) >> (index % 2 === 0 ? 8 : 0)) & 0xff;
  }

  protected abstract set(register: number, word: number): void;
  protected abstract get(register: number): number;
}

const littleEndian = (...words: number[]) =>
  words.flatMap((word) => [word & 0xff, (word >> 8) & 0xff]);
const twentyBits = (raw: number) => [raw >> 12, (raw >> 4) & 0xff, (raw << 4) & 0xff];

/** The datasheet's example, with made-up humidity: 25.08 °C, 100653.26 Pa and 55.00 %. */
export const BME280_EXAMPLE = {
  0x88: littleEndian(27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000),
  0xa1: [75],
  0xd0: [0x60],
  0xe1: [...littleEndian(362), 0, 313 >> 4, (313 & 15) | ((50 & 15) << 4), 50 >> 4, 30],
  0xf7: [...twentyBits(415148), ...twentyBits(519888), 30000 >> 8, 30000 & 0xff],
};

export class Bme280 extends Registers {
  readonly bytes = new Uint8Array(256);
  #measuredAtUs = Infinity;
  #hasHumidity = false;

  constructor(changes = {}) {
    super();
    for (const [at, bytes] of Object.entries({ ...BME280_EXAMPLE, ...changes }))
      this.bytes.set(bytes, Number(at));
  }

  /** A write is pairs of a register and its byte. */
  protected take(byte: number, index: number) {
    if (index % 2 === 1) return void (this.pointer = byte);
    if (this.pointer === 0xe0 && byte === 0xb6) {
      this.bytes.fill(0, 0xf2, 0xf6);
      this.#measuredAtUs = Infinity;
    }
    if ([0xf2, 0xf4, 0xf5].includes(this.pointer)) this.bytes[this.pointer] = byte;
    if (this.pointer !== 0xf4 || (byte & 3) === 0) return;
    this.#hasHumidity = this.bytes[0xf2] > 0;
    this.#measuredAtUs = this.nowUs + 9300;
  }

  protected give(index: number) {
    const at = this.pointer + index;
    const isBlank = this.nowUs < this.#measuredAtUs || (at >= 0xfd && !this.#hasHumidity);
    return at >= 0xf7 && isBlank ? [0x80, 0, 0][(at - 0xf7) % 3] : this.bytes[at];
  }
}

export class Ads1115 extends WordRegisters {
  readonly volts: number[];
  #config = 0x0583;
  #result = 0;
  #conversion: { endsAtUs: number; result: number } | undefined;

  constructor(volts: number[]) {
    super();
    this.volts = volts;
  }

  protected set(register: number, word: number) {
    this.#settle();
    if (register !== 1) return;
    this.#config = word & 0x7fff;
    if (word < 0x8000 || this.#conversion) return;
    const range = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256][(word >> 9) & 7];
    const rate = [8, 16, 32, 64, 128, 250, 475, 860][(word >> 5) & 7];
    const counts = Math.round((32768 * this.volts[((word >> 12) & 7) - 4]) / range);
    // Its clock may be a tenth slow.
    const endsAtUs = this.nowUs + 1.1e6 / rate;
    this.#conversion = { endsAtUs, result: Math.min(Math.max(counts, -32768), 32767) };
  }

  protected get(register: number) {
    this.#settle();
    return register === 0 ? this.#result : this.#config | (this.#conversion ? 0 : 0x8000);
  }

  #settle() {
    if (!this.#conversion || this.nowUs < this.#conversion.endsAtUs) return;
    this.#result = this.#conversion.result;
    this.#conversion = undefined;
  }
}

export class Ina219 extends WordRegisters {
  readonly words: number[];

  constructor({ shunt = 0x07d0, bus = 0x5d98 } = {}) {
    super();
    this.words = [0x399f, shunt, bus, 0, 0, 0];
  }

  protected set(register: number, word: number) {
    if (register === 0 || register === 5) this.words[register] = word;
  }

  protected get(register: number) {
    return this.words[register];
  }
}

export class Pca9685 extends Registers {
  readonly bytes = new Uint8Array(256);

  constructor() {
    super();
    this.bytes.set([0x11, 0x04]);
    this.bytes[0xfe] = 0x1e;
    this.#put(0xfd, 0x10);
  }

  /** The width of a channel's pulses, and 0 if it gives none. */
  pulseUs(channel: number) {
    const words = new DataView(this.bytes.buffer, 6 + 4 * channel);
    const [on, off] = [words.getUint16(0, true), words.getUint16(2, true)];
    if (this.#isAsleep || off & 0x1000) return 0;
    return ((on & 0x1000 ? 4096 : (off - on) & 0xfff) * (this.bytes[0xfe] + 1)) / 25;
  }

  protected take(byte: number) {
    this.#put(this.pointer, byte);
    this.#moveOn();
  }

  protected give() {
    const byte = this.bytes[this.pointer];
    this.#moveOn();
    return byte;
  }

  get #isAsleep() {
    return (this.bytes[0] & 0x10) !== 0;
  }

  #put(at: number, byte: number) {
    if (at >= 0xfa && at <= 0xfd)
      for (let channel = 0; channel < 16; channel++) this.bytes[6 + 4 * channel + at - 0xfa] = byte;
    else if (at !== 0xfe || this.#isAsleep) this.bytes[at] = byte;
  }

  #moveOn() {
    if (this.bytes[0] & 0x20) this.pointer = (this.pointer + 1) & 0xff;
  }
}
