import type { DevicePlugin, Pin, PinAbility } from "@bowler-sdk/plugins";
import type { WiredResource, WiringProblem } from "@bowler-sdk/plugins";

const PWM = [2, 3, 4, 5, 6, 7, 8, 9, 10, 14, 20, 21, 22, 23, 29, 30, 35, 36, 37, 38];
const LAST_ANALOG_PIN = 26;
const MAX_SERVOS = 12;

function pin(number: number): Pin {
  const abilities: PinAbility[] = ["digitalIn", "digitalOut"];
  if (PWM.includes(number)) abilities.push("analogOut", "servo");
  if (number <= LAST_ANALOG_PIN) abilities.push("analogIn");
  return { number, abilities };
}

function servoProblems(all: readonly WiredResource[]): WiringProblem[] {
  const resources = all
    .filter(({ pins }) => pins.some(({ needs }) => needs.includes("servo")))
    .map(({ name }) => name);
  if (resources.length <= MAX_SERVOS) return [];
  const message = `${resources.join(", ")} are too many: one timer serves ${MAX_SERVOS} servos`;
  return [{ resources, message }];
}

/** The board `teensy-3.5`. It has no firmware generator, so it must already run Bowler firmware. */
const plugin: DevicePlugin = {
  types: {
    "teensy-3.5": {
      label: "Teensy 3.5",
      pins: Array.from({ length: 58 }, (_, number) => pin(number)),
      adc: { bits: 10, volts: 3.3 },
      judge: servoProblems,
    },
  },
};

export default plugin;
