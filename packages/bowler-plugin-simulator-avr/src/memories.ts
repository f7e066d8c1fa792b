import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const BOOTLOADER_START = 0x7e00;
/** Debian's optiboot runs 20 bytes past the end of a real chip's flash. */
const FLASH_BYTES = 0x8000 + 128;

/** The flash and the EEPROM, kept in a folder as raw images. */
export class Memories {
  readonly flash = new Uint8Array(FLASH_BYTES).fill(0xff);
  readonly eeprom = new Uint8Array(1024).fill(0xff);
  flashes = 0;
  isDirty = false;
  readonly #folder: string;

  constructor(folder: string, bootloaderFile: string) {
    this.#folder = folder;
    for (const [file, memory] of this.#images()) {
      if (existsSync(file)) memory.set(readFileSync(file).subarray(0, memory.length));
    }
    loadHex(readFileSync(bootloaderFile, "ascii"), this.flash);
  }

  get isBlank(): boolean {
    return this.flash[0] === 0xff && this.flash[1] === 0xff;
  }

  save(): void {
    if (!this.isDirty) return;
    this.isDirty = false;
    mkdirSync(this.#folder, { recursive: true });
    for (const [file, memory] of this.#images()) {
      writeFileSync(`${file}.new`, memory);
      renameSync(`${file}.new`, file);
    }
  }

  #images(): [string, Uint8Array][] {
    return [
      [join(this.#folder, "flash.bin"), this.flash.subarray(0, BOOTLOADER_START)],
      [join(this.#folder, "eeprom.bin"), this.eeprom],
    ];
  }
}

function loadHex(text: string, flash: Uint8Array): void {
  for (const line of text.split(/\s+/).filter(Boolean)) {
    const record = Buffer.from(line.slice(1), "hex");
    if (!line.startsWith(":") || record.reduce((sum, byte) => sum + byte, 0) % 256 !== 0) {
      throw new Error("the bootloader is not an Intel HEX file");
    }
    if (record[3] === 0) flash.set(record.subarray(4, -1), record.readUInt16BE(1));
  }
}
