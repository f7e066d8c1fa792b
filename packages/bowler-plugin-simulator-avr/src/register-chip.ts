import type { I2cRegisters } from "./controls.js";
import type { I2cTarget } from "./i2c-wires.js";

const REGISTERS = 256;

export class RegisterChip implements I2cTarget {
  readonly stretchUs: number;
  readonly #registerBytes: number;
  readonly #bytes: Uint8Array;
  /** Undefined until a write has named a register. */
  #at: number | undefined = 0;

  constructor({ registers = {}, registerBytes = 1, stretchUs = 0 }: I2cRegisters) {
    this.stretchUs = stretchUs;
    this.#registerBytes = registerBytes;
    this.#bytes = new Uint8Array(REGISTERS * registerBytes);
    for (const [register, bytes] of Object.entries(registers))
      this.#bytes.set(bytes, Number(register) * registerBytes);
  }

  begin(isWrite: boolean): void {
    if (isWrite) this.#at = undefined;
  }

  write(byte: number): boolean {
    if (this.#at === undefined) this.#at = byte * this.#registerBytes;
    else this.#bytes[this.#next()] = byte;
    return true;
  }

  read(): number {
    return this.#bytes[this.#next()] ?? 0;
  }

  #next(): number {
    const at = this.#at ?? 0;
    this.#at = (at + 1) % this.#bytes.length;
    return at;
  }
}
