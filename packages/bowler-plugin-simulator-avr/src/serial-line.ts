import { usart0Config } from "avr8js";
import { CYCLES_PER_US, type Chip } from "./chip.js";

const MAX_WAITING_BYTES = 4096;
/** The receiver's two buffered bytes, and the one in its shift register. */
const FIFO_BYTES = 3;

/** The wire to the chip's UART. Bytes arrive at the baud rate, and are lost if not read in time. */
export class SerialLine {
  lastHeardUs = 0;
  lostFrames = 0;
  lossFraction = 0;
  #toChip: number[] = [];
  #fifo: number[] = [];
  #toHost: number[] = [];
  #chip: Chip;
  #seed = 1;
  readonly #previous = { in: 0, out: 0 };

  constructor(chip: Chip) {
    this.#chip = chip;
    this.attach(chip);
  }

  attach(chip: Chip): void {
    this.#chip = chip;
    this.#toChip = [];
    this.#fifo = [];
    const { cpu, usart } = chip;
    usart.onByteTransmit = (byte) => {
      if (!this.#loses("out", byte)) this.#toHost.push(byte);
    };
    const readData = cpu.readHooks[usart0Config.UDR];
    cpu.readHooks[usart0Config.UDR] = (address) => {
      readData?.(address);
      const byte = this.#fifo.shift() ?? 0;
      this.#signalData();
      return byte;
    };
    // avr8js forgets a waiting byte whenever this register is written.
    const writeControl = cpu.writeHooks[usart0Config.UCSRB];
    cpu.writeHooks[usart0Config.UCSRB] = (...args) => {
      writeControl?.(...args);
      this.#signalData();
      return true;
    };
  }

  send(bytes: Uint8Array): void {
    const wasIdle = this.#toChip.length === 0;
    this.#toChip.push(...bytes.subarray(0, MAX_WAITING_BYTES - this.#toChip.length));
    if (wasIdle) this.#scheduleByte();
  }

  /** What the chip has sent since the last call. */
  take(): Uint8Array {
    return Uint8Array.from(this.#toHost.splice(0));
  }

  #scheduleByte(): void {
    const { cpu, usart } = this.#chip;
    if (this.#toChip.length === 0) return;
    cpu.addClockEvent(() => this.#deliverByte(), (10 * CYCLES_PER_US * 1e6) / usart.baudRate);
  }

  #deliverByte(): void {
    const { cpu, usart } = this.#chip;
    const byte = this.#toChip.shift() ?? 0;
    if (!this.#loses("in", byte) && usart.rxEnable && this.#fifo.length < FIFO_BYTES) {
      this.#fifo.push(byte);
      this.#signalData();
      this.lastHeardUs = cpu.cycles / CYCLES_PER_US;
    }
    this.#scheduleByte();
  }

  #signalData(): void {
    if (this.#fifo.length > 0) this.#chip.usart.writeByte(0, true);
  }

  /** A frame is lost by dropping its first byte, which follows a zero. */
  #loses(direction: "in" | "out", byte: number): boolean {
    const startsFrame = this.#previous[direction] === 0 && byte !== 0;
    this.#previous[direction] = byte;
    if (!startsFrame || this.lossFraction === 0) return false;
    this.#seed = (this.#seed * 48_271) % 2_147_483_647;
    const isLost = this.#seed / 2_147_483_647 < this.lossFraction;
    if (isLost) this.lostFrames++;
    return isLost;
  }
}
