import * as avr from "avr8js";
import type { ChipModel } from "./chip-model.js";
import type { Memories } from "./memories.js";

export const CYCLES_PER_US = 16;
export const ResetCause = { powerOn: 1, external: 2, watchdog: 8 } as const;

const HZ = CYCLES_PER_US * 1e6;
const MCUSR = 0x54;
const SPMCSR = 0x57;
const RAMPZ = 0x5b;
const SLEEP = 0x9588;

/** A chip from one reset to the next, with what avr8js lacks: SLEEP and self-programming. */
export class Chip {
  readonly model: ChipModel;
  readonly cpu: avr.CPU;
  readonly usart: avr.AVRUSART;
  readonly adc: avr.AVRADC;
  readonly ports: ReadonlyMap<string, avr.AVRIOPort>;
  /** The watchdog timer has run out, and the chip must be replaced by a fresh one. */
  wantsReset = false;
  readonly #memories: Memories;
  #isAsleep = false;

  constructor(memories: Memories, cause: number, cycles: number) {
    this.#memories = memories;
    const model = (this.model = memories.model);
    const cpu = (this.cpu = new avr.CPU(new Uint16Array(memories.flash.buffer), model.ramBytes));
    cpu.cycles = cycles;
    this.ports = new Map(
      Object.entries(model.ports).map(([name, config]) => [name, new avr.AVRIOPort(cpu, config)]),
    );
    for (const config of model.timers) addTimer(cpu, config);
    this.usart = new avr.AVRUSART(cpu, model.usart, HZ);
    this.adc = new avr.AVRADC(cpu, model.adc);
    new avr.AVRWatchdog(cpu, model.watchdog, new avr.AVRClock(cpu, HZ, avr.clockConfig));
    this.#addEeprom();
    this.#addSelfProgramming();
    cpu.reset = () => (this.wantsReset = true);
    cpu.pc = model.bootloaderStart / 2;
    cpu.data[MCUSR] = cause;
  }

  get isInBootloader(): boolean {
    return this.cpu.pc >= this.model.bootloaderStart / 2;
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
    new avr.AVREEPROM(
      this.cpu,
      {
        readMemory,
        eraseMemory: (address) => store(address, 0xff),
        writeMemory: (address, value) => store(address, readMemory(address) & value),
      },
      this.model.eeprom,
    );
  }

  #addSelfProgramming(): void {
    const { cpu } = this;
    const { pageWords, bootloaderStart } = this.model;
    const buffer = new Uint16Array(pageWords).fill(0xffff);
    cpu.writeHooks[SPMCSR] = (value) => {
      const word = ((cpu.data[RAMPZ] ?? 0) * 0x10000 + cpu.dataView.getUint16(30, true)) >> 1;
      const page = word - (word % pageWords);
      const command = value & 0x1f;
      if (command === 1) buffer[word % pageWords] = cpu.dataView.getUint16(0, true);
      // The lock bits guard the bootloader from itself.
      if (page >= bootloaderStart / 2) return true;
      if (command === 3) cpu.progMem.fill(0xffff, page, page + pageWords);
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

/** avr8js forgets channel C in these two registers, and sets the flags that a write should clear. */
function addTimer(cpu: avr.CPU, config: avr.AVRTimerConfig): void {
  new avr.AVRTimer(cpu, config);
  const interrupts = (
    [
      [config.ovfInterrupt, config.TOV],
      [config.compAInterrupt, config.OCFA],
      [config.compBInterrupt, config.OCFB],
      [config.compCInterrupt, config.OCFC],
    ] as const
  )
    .filter(([, mask]) => mask !== 0)
    .map(([address, mask]) => ({
      address,
      flagRegister: config.TIFR,
      flagMask: mask,
      enableRegister: config.TIMSK,
      enableMask: mask,
    }));
  cpu.writeHooks[config.TIFR] = (value) => {
    for (const interrupt of interrupts) cpu.clearInterruptByFlag(interrupt, value);
    return true;
  };
  cpu.writeHooks[config.TIMSK] = (value) => {
    for (const interrupt of interrupts) cpu.updateInterruptEnable(interrupt, value);
  };
}
