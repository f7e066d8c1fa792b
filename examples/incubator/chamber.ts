// A simulated incubator: a heated box, and a platinum probe that reads in ohms.
import { defineDevice, type DeviceDefinition } from "bowler-sdk/adpp";

const LAG_SECONDS = 900;
const DEGREES_PER_PERCENT = 0.5;
/** A Pt100 has 100 Ω at 0 °C. This one's leads add 0.8 Ω, which the calibration takes out. */
const PROBE = { ohmsAtZero: 100.8, ohmsPerDegree: 0.385 };

export class Chamber {
  roomCelsius = 22;
  power = 0;
  readonly #now: () => number;
  #celsius = this.roomCelsius;
  #updatedAt: number;

  /** `now` gives the time in milliseconds. */
  constructor(now: () => number) {
    this.#now = now;
    this.#updatedAt = now();
  }

  get celsius(): number {
    const now = this.#now();
    const settled = this.roomCelsius + DEGREES_PER_PERCENT * this.power;
    const left = Math.exp((this.#updatedAt - now) / 1000 / LAG_SECONDS);
    this.#updatedAt = now;
    return (this.#celsius = settled + left * (this.#celsius - settled));
  }

  device(): DeviceDefinition {
    const heat = (power: number): void => {
      // The time until now passed at the old power.
      this.#celsius = this.celsius;
      this.power = power;
    };
    return defineDevice({
      id: "chamber",
      type: "example.incubator",
      signals: {
        probe: {
          type: "double",
          unit: "ohm",
          read: () => PROBE.ohmsAtZero + PROBE.ohmsPerDegree * this.celsius,
        },
        power: { type: "double", unit: "%", read: () => this.power },
      },
      functions: {
        set_power: {
          args: { value: { type: "double", unit: "%", min: 0, max: 100 } },
          run: ({ value }) => heat(value),
        },
      },
      safeState: () => heat(0),
    });
  }
}
