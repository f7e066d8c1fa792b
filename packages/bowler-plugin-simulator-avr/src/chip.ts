import * as avr from "avr8js";
import { BOOTLOADER_START, type Memories } from "./memories.js";

export const CYCLES_PER_US = 16;
export const ResetCause = { powerOn: 1, external: 2, watchdog: 8 } as const;

const HZ = CYCLES_PER_US * 1e6;
const MCUSR = 0x54;
const SPMCSR = 0x57;
const SLEEP = 0x9588;
const PAGE_WORDS = 64;

/** An ATmega328P from one reset to the next, with what avr8js lacks: SLEEP and self-programming. */
export class Chip {
  readonly cpu: avr.CPU;
  readonly usart: avr.AVRUSART;
  readonly adc: avr.AVRADC;
  readonly ports: Record<"b" | "c" | "d", avr.AVRIOPort>;
  /** The watchdog timer has run out, and the chip must be replaced by a fresh one. */
  wantsReset = false;
  readonly #memories: Memories;
  #isAsleep = false;

  constructor(memories: Memories, cause: number, cycles: number) {
    this.#memories = memories;
    const cpu = (this.cpu = new avr.CPU(new Uint16Array(memories.flash.buffer), 2048));
    cpu.cycles = cycles;
    this.ports = {
      b: new avr.AVRIOPort(cpu, avr.portBConfig),
      c: new avr.AVRIOPort(cpu, avr.portCConfig),
      d: new avr.AVRIOPort(cpu, avr.portDConfig),
    };
    for (const config of [avr.timer0Config, avr.timer1Config, avr.timer2Config]) {
      new avr.AVRTimer(cpu, config);
    }
    this.usart = new avr.AVRUSART(cpu, avr.usart0Config, HZ);
    this.adc = new avr.AVRADC(cpu, avr.adcConfig);
    new avr.AVRWatchdog(cpu, avr.watchdogConfig, new avr.AVRClock(cpu, HZ, avr.clockConfig));
    this.#addEeprom();
    this.#addSelfProgramming();
    cpu.reset = () => (this.wantsReset = true);
    cpu.pc = BOOTLOADER_START / 2;
    cpu.data[MCUSR] = cause;
  }

  get isInBootloader(): boolean {
    return this.cpu.pc >= BOOTLOADER_START / 2;
  }

  /** Runs until `cycles`, or until it wants a reset. */
  runUntil(cycles: number): void {
    const { cpu } = this;
    while (cpu.cycles < cycles && !this.wantsReset) {
      if (this.#isAsleep) {
        this.#sleep(cycles);
      } else if (cpu.pc === 0 && this.#memories.isBlank) {
        this.#isAsleep = true;
      } else {
        const willSleep = cpu.progMem[cpu.pc] === SLEEP;
        avr.avrInstruction(cpu);
        if (willSleep) this.#isAsleep = true;
        else cpu.tick();
      }
    }
  }

  /** Skips ahead to the next clock event, and wakes the chip if that raises an interrupt. */
  #sleep(until: number): void {
    const { cpu } = this;
    const { pc } = cpu;
    if (!cpu.interruptsEnabled || cpu.nextInterrupt < 0) {
      const { nextClockEvent } = cpu as unknown as { nextClockEvent: { cycles: number } | null };
      cpu.cycles = Math.max(cpu.cycles, Math.min(nextClockEvent?.cycles ?? until, until));
    }
    cpu.tick();
    this.#isAsleep = cpu.pc === pc;
  }

  #addEeprom(): void {
    const memories = this.#memories;
    const store = (address: number, value: number): void => {
      memories.eeprom[address] = value;
      memories.isDirty = true;
    };
    const readMemory = (address: number): number => memories.eeprom[address] ?? 0xff;
    new avr.AVREEPROM(this.cpu, {
      readMemory,
      eraseMemory: (address) => store(address, 0xff),
      writeMemory: (address, value) => store(address, readMemory(address) & value),
    });
  }

  #addSelfProgramming(): void {
    const { cpu } = this;
    const buffer = new Uint16Array(PAGE_WORDS).fill(0xffff);
    cpu.writeHooks[SPMCSR] = (value) => {
      const word = cpu.dataView.getUint16(30, true) >> 1;
      const page = word - (word % PAGE_WORDS);
      const command = value & 0x1f;
      if (command === 1) buffer[word % PAGE_WORDS] = cpu.dataView.getUint16(0, true);
      // The lock bits guard the bootloader from itself.
      if (page >= BOOTLOADER_START / 2) return true;
      if (command === 3) cpu.progMem.fill(0xffff, page, page + PAGE_WORDS);
      if (command === 5) {
        cpu.progMem.set(buffer, page);
        buffer.fill(0xffff);
        this.#memories.isDirty = true;
        if (page === 0) this.#memories.flashes++;
      }
      return true;
    };
  }
}
