import { PinState, type AVRIOPort } from "avr8js";
import { CYCLES_PER_US, type Chip } from "./chip.js";
import type { Edge, PinTrace, Stimulus } from "./controls.js";

const KEPT_EDGES = 1024;

const STATE_NAMES = {
  [PinState.Low]: "low",
  [PinState.High]: "high",
  [PinState.Input]: "input",
  [PinState.InputPullUp]: "pull-up",
} as const;

interface Wire {
  readonly pin: number;
  state: PinState;
  readonly edges: Edge[];
  /** What the outside puts on it. Without that, it follows the pull-up. */
  driven?: boolean;
  onFall?: Stimulus["edges"];
  onPullLow?: () => void;
}

/** The wires around the chip, which outlast its resets. */
export class Pins {
  readonly #wires: readonly Wire[];
  readonly #volts: number[];
  #chip: Chip;

  constructor(chip: Chip) {
    this.#chip = chip;
    this.#wires = chip.model.pins.map((_, pin) => ({ pin, state: PinState.Input, edges: [] }));
    this.#volts = new Array<number>(chip.model.adc.numChannels).fill(0);
    this.attach(chip);
  }

  attach(chip: Chip): void {
    this.#chip = chip;
    for (const port of chip.ports.values()) {
      const wires = this.#wires.filter(({ pin }) => this.#locate(pin)[0] === port);
      port.addListener(() => wires.forEach((wire) => this.#observe(wire)));
    }
    this.#volts.forEach((volts, channel) => (chip.adc.channelValues[channel] = volts));
    for (const wire of this.#wires) {
      this.#observe(wire);
      this.#feed(wire);
    }
  }

  trace(pin: number): PinTrace {
    const { state, edges } = this.#wire(pin);
    return { nowUs: this.#nowUs, state: STATE_NAMES[state], edges };
  }

  setVoltage(pin: number, volts: number): void {
    const first = this.#chip.model.firstAnalogPin;
    const channel = pin - first;
    if (!(channel in this.#volts))
      throw new Error(
        `the analog pins are ${first} to ${first + this.#volts.length - 1}, and not ${pin}`,
      );
    this.#chip.adc.channelValues[channel] = this.#volts[channel] = volts;
  }

  play({ edges, onFallOf }: Stimulus): void {
    if (onFallOf !== undefined) {
      this.#wire(onFallOf).onFall = edges;
      return;
    }
    const { cpu } = this.#chip;
    const start = cpu.cycles;
    const waiting = edges
      .map(({ pin, high, atUs }) => ({
        wire: this.#wire(pin),
        high,
        at: start + Math.round(atUs * CYCLES_PER_US),
      }))
      .sort((a, b) => a.at - b.at)
      .reverse();
    // One event at a time, since avr8js keeps them in a list that it searches from the start.
    const driveThoseDue = (): void => {
      for (let next = waiting.at(-1); next; next = waiting.at(-1)) {
        if (next.at > cpu.cycles)
          return void cpu.addClockEvent(driveThoseDue, next.at - cpu.cycles);
        waiting.pop();
        next.wire.driven = next.high;
        this.#feed(next.wire);
      }
    };
    cpu.addClockEvent(driveThoseDue, 1);
  }

  /** Pulls a wire low from outside, or lets it go. */
  hold(pin: number, isHeld: boolean): void {
    const wire = this.#wire(pin);
    wire.driven = isHeld ? false : undefined;
    this.#feed(wire);
  }

  /** Calls `listener` whenever the chip begins to drive a pin low. */
  onPullLow(pin: number, listener: () => void): void {
    this.#wire(pin).onPullLow = listener;
  }

  get #nowUs(): number {
    return this.#chip.cpu.cycles / CYCLES_PER_US;
  }

  #observe(wire: Wire): void {
    const [port, bit] = this.#locate(wire.pin);
    const [before, state] = [wire.state, port.pinState(bit)];
    if (state === before) return;
    wire.state = state;
    this.#feed(wire);
    if (state === PinState.Low) wire.onPullLow?.();
    const high = state === PinState.High;
    if (high === (before === PinState.High)) return;
    wire.edges.push({ atUs: this.#nowUs, high });
    if (wire.edges.length > 2 * KEPT_EDGES) wire.edges.splice(0, KEPT_EDGES);
    if (!high && wire.onFall) this.play({ edges: wire.onFall });
  }

  #feed({ pin, driven, state }: Wire): void {
    const [port, bit] = this.#locate(pin);
    port.setPin(bit, driven ?? state === PinState.InputPullUp);
  }

  #wire(pin: number): Wire {
    const wire = this.#wires[pin];
    if (!wire)
      throw new Error(`the digital pins are 0 to ${this.#wires.length - 1}, and not ${pin}`);
    return wire;
  }

  #locate(pin: number): [AVRIOPort, number] {
    const [name = "", bit] = this.#chip.model.pins[pin] ?? "";
    const port = this.#chip.ports.get(name);
    if (!port) throw new Error(`the chip has no port for pin ${pin}`);
    return [port, Number(bit)];
  }
}
