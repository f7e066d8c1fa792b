import { PinState, type AVRIOPort } from "avr8js";
import { CYCLES_PER_US, type Chip } from "./chip.js";
import type { Edge, PinTrace, Stimulus } from "./controls.js";

const DIGITAL_PINS = 20;
const FIRST_ANALOG_PIN = 14;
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
}

/** The wires around the chip, which outlast its resets. */
export class Pins {
  readonly #wires = Array.from({ length: DIGITAL_PINS }, (_, pin): Wire => ({
    pin,
    state: PinState.Input,
    edges: [],
  }));
  readonly #volts = new Array<number>(8).fill(0);
  #chip: Chip;

  constructor(chip: Chip) {
    this.#chip = chip;
    this.attach(chip);
  }

  attach(chip: Chip): void {
    this.#chip = chip;
    for (const port of Object.values(chip.ports)) {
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
    const channel = pin - FIRST_ANALOG_PIN;
    if (!(channel in this.#volts)) throw new Error(`the analog pins are 14 to 21, and not ${pin}`);
    this.#chip.adc.channelValues[channel] = this.#volts[channel] = volts;
  }

  play({ edges, onFallOf }: Stimulus): void {
    if (onFallOf !== undefined) {
      this.#wire(onFallOf).onFall = edges;
      return;
    }
    for (const { pin, high, atUs } of edges) {
      const wire = this.#wire(pin);
      const drive = (): void => {
        wire.driven = high;
        this.#feed(wire);
      };
      this.#chip.cpu.addClockEvent(drive, Math.round(atUs * CYCLES_PER_US));
    }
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
    if (!wire) throw new Error(`the digital pins are 0 to ${DIGITAL_PINS - 1}, and not ${pin}`);
    return wire;
  }

  #locate(pin: number): [AVRIOPort, number] {
    const { b, c, d } = this.#chip.ports;
    if (pin < 8) return [d, pin];
    return pin < FIRST_ANALOG_PIN ? [b, pin - 8] : [c, pin - FIRST_ANALOG_PIN];
  }
}
