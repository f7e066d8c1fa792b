import type { WiredResource, WiringProblem } from "@bowler-sdk/plugins";
import type { Chip } from "./chips.js";

const TONE_TIMER = 2;
const SERVO = 6;
const SERIAL = 5;

/** A timer makes PWM, or times pulses, or makes one tone. */
export function timerProblems(chip: Chip, resources: readonly WiredResource[]): WiringProblem[] {
  const tones = resources.filter(({ timer }) => timer === "tone");
  const ofType = (id: number): WiredResource[] => resources.filter(({ typeId }) => typeId === id);
  const { pulseTimer, maxServos } = chip;
  return [
    ...resources.flatMap((resource) => pwmProblems(chip, resource, resources)),
    ...atMost(1, tones, `timer ${TONE_TIMER} can make one tone at a time`),
    ...atMost(1, ofType(SERIAL), `timer ${pulseTimer} can time one serial connection`),
    ...atMost(maxServos, ofType(SERVO), `timer ${pulseTimer} can time ${maxServos} servos`),
  ];
}

function pwmProblems(
  { pwmPins, pulseTimer }: Chip,
  { name, pins }: WiredResource,
  all: readonly WiredResource[],
): WiringProblem[] {
  const timerFor = { pulses: pulseTimer, tone: TONE_TIMER };
  const userOf = (timer: number): WiredResource | undefined =>
    all.find((other) => other.timer && timerFor[other.timer] === timer);
  return pins.flatMap(({ number, needs }) => {
    const timer = pwmPins.findIndex((own) => own.includes(number));
    const conflicting = needs.includes("analogOut") && userOf(timer);
    if (!conflicting) return [];
    const free = pwmPins.filter((_, other) => !userOf(other)).flat();
    const message =
      `${name} needs timer ${timer} for PWM on pin ${number}, and ${conflicting.name} needs the same ` +
      `timer; move ${name} to one of the pins ${free.join(", ")}`;
    return [{ resources: [conflicting.name, name], message }];
  });
}

function atMost(count: number, users: readonly WiredResource[], limit: string): WiringProblem[] {
  if (users.length <= count) return [];
  const resources = users.map(({ name }) => name);
  return [{ resources, message: `${resources.join(", ")} are too many: ${limit}` }];
}
