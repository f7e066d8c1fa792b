import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ChipModel } from "./chip-model.js";

const RecordType = { data: 0, segment: 2, page: 4 };

/** The flash and the EEPROM, kept in a folder as raw images. */
export class Memories {
  readonly model: ChipModel;
  readonly flash: Uint8Array;
  readonly eeprom: Uint8Array;
  flashes = 0;
  isDirty = false;
  readonly #folder: string;

  constructor(folder: string, bootloaderFile: string, model: ChipModel) {
    this.model = model;
    this.flash = new Uint8Array(model.flashBytes).fill(0xff);
    this.eeprom = new Uint8Array(model.eepromBytes).fill(0xff);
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
      [
        join(this.#folder, `flash${this.model.imageSuffix}.bin`),
        this.flash.subarray(0, this.model.bootloaderStart),
      ],
      [join(this.#folder, `eeprom${this.model.imageSuffix}.bin`), this.eeprom],
    ];
  }
}

function loadHex(text: string, flash: Uint8Array): void {
  let base = 0;
  for (const line of text.split(/\s+/).filter(Boolean)) {
    const record = Buffer.from(line.slice(1), "hex");
    if (!line.startsWith(":") || record.reduce((sum, byte) => sum + byte, 0) % 256 !== 0) {
      throw new Error("the bootloader is not an Intel HEX file");
    }
    if (record[3] === RecordType.segment) base = record.readUInt16BE(4) * 0x10;
    if (record[3] === RecordType.page) base = record.readUInt16BE(4) * 0x10000;
    if (record[3] === RecordType.data)
      flash.set(record.subarray(4, -1), base + record.readUInt16BE(1));
  }
}
