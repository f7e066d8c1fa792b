import { isDeepStrictEqual } from "node:util";
import type { DevicePlugin, DeviceType, WiredResource } from "../contracts/device.js";
import { judgeWiring } from "../wiring/judge-wiring.js";
import { demand, demandDistinct, demandSpelling, Skipped, type Rule } from "./rule.js";

const DRIVERS = [200, 201].map((id) => {
  const lengths = { sendLength: 1, receiveLength: 1 };
  return { name: `sample${id}`, id, ...lengths, fingerprint: id, source: `/* sample ${id} */` };
});

/** One resource for each ability of each free pin. */
function everyUse({ pins }: DeviceType): WiredResource[] {
  return pins
    .filter(({ reservedFor }) => reservedFor === undefined)
    .flatMap(({ number, abilities }) =>
      abilities.map((ability) => ({
        name: `${ability}_${number}`,
        typeId: 200,
        pins: [{ number, needs: [ability] }],
        timer: ability === "servo" ? ("pulses" as const) : undefined,
        sendLength: 1,
        receiveLength: 1,
      })),
    );
}

export const DEVICE_RULES: readonly Rule<DevicePlugin>[] = [
  {
    name: "device.keys",
    description: "no key looks like a misspelling of an optional one",
    check({ types }) {
      for (const [type, device] of Object.entries(types)) {
        demandSpelling(type, device, ["adc", "i2c", "judge", "firmware", "driver"]);
        for (const pin of device.pins) {
          demandSpelling(`${type}: pin ${pin.number}`, pin, ["name", "reservedFor", "noInterrupt"]);
        }
      }
    },
  },
  {
    name: "device.pins",
    description: "pins have their own numbers and names, and analog inputs have an adc",
    check({ types }) {
      for (const [type, { pins, adc }] of Object.entries(types)) {
        demandDistinct(
          `${type}: the pin number`,
          pins.map(({ number }) => number),
        );
        demandDistinct(
          `${type}: the pin name`,
          pins.flatMap(({ name }) => name?.toLowerCase() ?? []),
        );
        const isAnalog = pins.some(({ abilities }) => abilities.includes("analogIn"));
        demand(adc ?? !isAnalog, `${type} has analog inputs but no adc, so volts would be wrong`);
      }
    },
  },
  {
    name: "device.usable",
    description: "a board with no resource is accepted, and so is some single resource",
    check({ types }) {
      const boards = Object.entries(types).filter(([, { driver }]) => !driver);
      if (boards.length === 0) throw new Skipped("it has a driver, and so no pins");
      for (const [type, device] of boards) {
        const [problem] = judgeWiring(device, []);
        demand(!problem, `${type} refuses a robot with no resource: ${String(problem?.message)}`);
        const isUsable = everyUse(device).some((use) => judgeWiring(device, [use]).length === 0);
        demand(isUsable, `${type} accepts no resource on any pin`);
      }
    },
  },
  {
    name: "device.judge",
    description: "judge gives the same answer twice, and each problem names its resources",
    check({ types }) {
      for (const [type, device] of Object.entries(types)) {
        const uses = everyUse(device);
        for (const resources of [uses, ...uses.map((use) => [use])]) {
          const problems = device.judge?.(resources) ?? [];
          const again = device.judge?.(resources) ?? [];
          demand(isDeepStrictEqual(problems, again), `${type} judged one combination in two ways`);
          for (const { resources: names, message } of problems) {
            const areGiven = names.every((name) => resources.some((one) => one.name === name));
            demand(
              message && names.length > 0 && areGiven,
              `${type}: "${message}" blames [${names.join()}]`,
            );
          }
        }
      }
    },
  },
  {
    name: "device.firmware",
    description: "the generated program holds every driver, and is the same each time",
    async check({ types }) {
      const generating = Object.entries(types).filter(([, { firmware }]) => firmware);
      if (generating.length === 0) throw new Skipped("it generates no firmware");
      for (const [type, { firmware }] of generating) {
        const request = { drivers: DRIVERS, baud: 115_200 };
        const program = await firmware?.generate(request);
        const lost = DRIVERS.find(({ source }) => !program?.includes(source));
        demand(!lost, `the program for ${type} lacks the driver ${String(lost?.name)}`);
        demand(program === (await firmware?.generate(request)), `the program for ${type} varies`);
      }
    },
  },
];
