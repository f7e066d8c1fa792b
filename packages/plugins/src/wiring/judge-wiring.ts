import type { DeviceType, WiredResource, WiringProblem } from "../contracts/device.js";
import type { Pin, PinAbility } from "../contracts/pins.js";

const FRAME_PAYLOAD_BYTES = 61;

const ABILITY_WORDS: Record<PinAbility, string> = {
  digitalIn: "be a digital input",
  digitalOut: "be a digital output",
  analogIn: "be an analog input",
  analogOut: "give PWM",
  servo: "drive a servo",
};

/** Every reason why a combination of resources cannot work on a board. It needs no hardware. */
export function judgeWiring(
  device: DeviceType,
  resources: readonly WiredResource[],
): WiringProblem[] {
  return [
    ...resources.flatMap((resource) => pinProblems(device, resource)),
    ...clashes(device, resources),
    ...fullFrames(resources),
    ...(device.judge?.(resources) ?? []),
  ];
}

function pinProblems(device: DeviceType, { name, pins }: WiredResource): WiringProblem[] {
  return pins.flatMap(({ number, needs, needsInterrupt }) => {
    const pin = device.pins.find((candidate) => candidate.number === number);
    const missing = needs.find((ability) => !pin?.abilities.includes(ability));
    let problem: string;
    if (!pin) problem = `the ${device.label} does not have`;
    else if (pin.reservedFor !== undefined) problem = `is reserved for ${pin.reservedFor}`;
    else if (missing) problem = `cannot ${ABILITY_WORDS[missing]}`;
    else if (needsInterrupt && pin.noInterrupt) problem = "cannot interrupt the chip";
    else return [];
    const able = device.pins.filter(
      (other) =>
        !other.reservedFor &&
        !(needsInterrupt && other.noInterrupt) &&
        needs.every((ability) => other.abilities.includes(ability)),
    );
    const advice = able.length > 0 ? `; it can use ${able.map(labelOf).join(", ")}` : "";
    const message = `${name} is on pin ${labelOf(pin ?? { number })}, which ${problem}${advice}`;
    return [{ resources: [name], message }];
  });
}

function clashes(device: DeviceType, resources: readonly WiredResource[]): WiringProblem[] {
  const owners = new Map<number, string>();
  const problems: WiringProblem[] = [];
  for (const { name, pins } of resources) {
    for (const { number } of pins) {
      const owner = owners.get(number);
      const pin = labelOf(device.pins.find((other) => other.number === number) ?? { number });
      if (owner === undefined) owners.set(number, name);
      else if (owner === name) {
        problems.push({ resources: [name], message: `${name} uses pin ${pin} twice` });
      } else {
        const message = `${owner} and ${name} are both on pin ${pin}`;
        problems.push({ resources: [owner, name], message });
      }
    }
  }
  return problems;
}

function fullFrames(resources: readonly WiredResource[]): WiringProblem[] {
  const frames = new Set(resources.flatMap(({ frame }) => frame ?? []));
  return [...frames].flatMap((frame) => {
    const members = resources.filter((resource) => resource.frame === frame);
    const total = (key: "sendLength" | "receiveLength"): number =>
      members.reduce((sum, member) => sum + member[key], 0);
    const bytes = Math.max(total("sendLength"), total("receiveLength"));
    if (bytes <= FRAME_PAYLOAD_BYTES) return [];
    const names = members.map(({ name }) => name);
    const message =
      `${names.join(", ")} move ${frame} in one frame, and need ${bytes} bytes ` +
      `where it holds ${FRAME_PAYLOAD_BYTES}`;
    return [{ resources: names, message }];
  });
}

function labelOf({ name, number }: Pick<Pin, "name" | "number">): string {
  return name ?? String(number);
}
