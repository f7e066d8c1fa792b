import type { DevicePlugin, Pin, PinAbility } from "@bowler-sdk/plugins";
import type { WiredResource, WiringProblem } from "@bowler-sdk/plugins";

const PWM = [4, 5, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33];
const PWM_CHANNELS = 16;

// The pins that the existing firmware takes, less the analog inputs that lead to no converter.
// It checks a digital input against its list of outputs.
const ABLE_PINS: Record<PinAbility, readonly number[]> = {
  digitalOut: [2, ...PWM],
  digitalIn: [2, ...PWM],
  analogOut: PWM,
  servo: PWM,
  analogIn: [4, 14, 25, 26, 27, 32, 33, 34, 35, 36, 39],
};

function pin(number: number): Pin {
  if (number === 1 || number === 3) return { number, abilities: [], reservedFor: "the serial log" };
  if (number >= 6 && number <= 11) return { number, abilities: [], reservedFor: "the flash chip" };
  const all = Object.keys(ABLE_PINS) as PinAbility[];
  return { number, abilities: all.filter((ability) => ABLE_PINS[ability].includes(number)) };
}

function channelProblems(all: readonly WiredResource[]): WiringProblem[] {
  const resources = all
    .filter(({ pins }) =>
      pins.some(({ needs }) => needs.includes("servo") || needs.includes("analogOut")),
    )
    .map(({ name }) => name);
  if (resources.length <= PWM_CHANNELS) return [];
  const message = `${resources.join(", ")} are too many: the ESP32 has ${PWM_CHANNELS} PWM channels`;
  return [{ resources, message }];
}

/** The board `wroom-32`. It has no firmware generator, so it must already run Bowler firmware. */
const plugin: DevicePlugin = {
  types: {
    "wroom-32": {
      label: "ESP32-WROOM-32",
      pins: Array.from({ length: 40 }, (_, number) => pin(number)),
      adc: { bits: 12, volts: 3.3 },
      judge: channelProblems,
    },
  },
};

export default plugin;
