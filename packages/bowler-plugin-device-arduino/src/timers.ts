import type { TimerUse, WiredResource, WiringProblem } from "@bowler-sdk/plugins";

/** The timer behind each PWM pin. Timer 0 also keeps the time, which its PWM does not disturb. */
export const PWM_TIMERS: ReadonlyMap<number, number> = new Map([
  [5, 0],
  [6, 0],
  [9, 1],
  [10, 1],
  [3, 2],
  [11, 2],
]);

const TIMER_FOR: Record<TimerUse, number> = { pulses: 1, tone: 2 };
const SERVO = 6;
const SERIAL = 5;

/** A timer makes PWM, or times pulses, or makes one tone. */
export function timerProblems(resources: readonly WiredResource[]): WiringProblem[] {
  const tones = resources.filter(({ timer }) => timer === "tone");
  const ofType = (id: number): WiredResource[] => resources.filter(({ typeId }) => typeId === id);
  return [
    ...resources.flatMap((resource) => pwmProblems(resource, resources)),
    ...atMost(1, tones, "timer 2 can make one tone at a time"),
    ...atMost(1, ofType(SERIAL), "timer 1 can time one serial connection"),
    ...atMost(12, ofType(SERVO), "timer 1 can time 12 servos"),
  ];
}

function pwmProblems(
  { name, pins }: WiredResource,
  all: readonly WiredResource[],
): WiringProblem[] {
  return pins.flatMap(({ number, needs }) => {
    const timer = needs.includes("analogOut") ? PWM_TIMERS.get(number) : undefined;
    const conflicting = all.find((other) => other.timer && TIMER_FOR[other.timer] === timer);
    if (timer === undefined || !conflicting) return [];
    const free = [...PWM_TIMERS].filter(
      ([, other]) => !all.some((resource) => resource.timer && TIMER_FOR[resource.timer] === other),
    );
    const message =
      `${name} needs timer ${timer} for PWM on pin ${number}, and ${conflicting.name} needs the same ` +
      `timer; move ${name} to one of the pins ${free.map(([pin]) => pin).join(", ")}`;
    return [{ resources: [conflicting.name, name], message }];
  });
}

function atMost(count: number, users: readonly WiredResource[], limit: string): WiringProblem[] {
  if (users.length <= count) return [];
  const resources = users.map(({ name }) => name);
  return [{ resources, message: `${resources.join(", ")} are too many: ${limit}` }];
}
