import type { DevicePlugin, Pin, WiredResource, WiringProblem } from "bowler-sdk/plugins";

const MAX_SERVOS = 2;

const pins: Pin[] = [
  { number: 0, abilities: ["digitalIn", "digitalOut"], reservedFor: "the serial link" },
  { number: 1, abilities: ["digitalIn", "digitalOut"], reservedFor: "the serial link" },
  { number: 2, abilities: ["digitalIn", "digitalOut"] },
  { number: 3, abilities: ["digitalIn", "digitalOut", "analogOut", "servo"] },
  { number: 4, abilities: ["digitalIn", "digitalOut", "analogOut", "servo"] },
  { number: 5, abilities: ["digitalIn", "digitalOut", "analogOut", "servo"] },
  { number: 6, name: "A0", abilities: ["analogIn"] },
];

/** The SDK checks abilities, clashes and reserved pins. Add here what only this board knows. */
function judge(resources: readonly WiredResource[]): WiringProblem[] {
  const servos = resources
    .filter((resource) => resource.pins.some(({ needs }) => needs.includes("servo")))
    .map(({ name }) => name);
  if (servos.length <= MAX_SERVOS) return [];
  const message = `${servos.join(", ")} are too many: the board powers ${MAX_SERVOS} servos`;
  return [{ resources: servos, message }];
}

const plugin: DevicePlugin = {
  types: { board: { label: "My board", pins, adc: { bits: 12, volts: 3.3 }, judge } },
};

export default plugin;
