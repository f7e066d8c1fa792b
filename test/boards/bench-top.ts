import { existsSync } from "node:fs";
import { join } from "node:path";
import { startRuntime } from "bowler-sdk";
import { onTestFinished } from "vitest";
import { tempFolder } from "../support/files.js";
import { program } from "../support/needs.js";

export { near } from "../support/near.js";

const OPTIBOOT =
  "/usr/share/arduino/hardware/arduino/avr/bootloaders/optiboot/optiboot_atmega328.hex";

export const emulatorNeeds = [
  program("avr-gcc", "gcc-avr avr-libc"),
  program("avrdude", "avrdude"),
  program("socat", "socat"),
  { met: existsSync(OPTIBOOT), remedy: "needs optiboot: sudo apt-get install arduino-core-avr" },
];

/** A robot on an Uno, with a limb of two joints. Resources are standard unless they name a plugin. */
export function unoRobot(resources: Record<string, object>, files = {}, type = "uno") {
  const robot = {
    name: "bench",
    device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type },
    toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" },
    limbs: [{ name: "arm", links: ["base", "elbow"].map((name) => ({ name, dh: [{ a: 50 }] })) }],
    resources: Object.entries(resources).map(([name, keys]) => ({
      name,
      plugin: "@bowler-sdk/bowler-plugin-resource-standard",
      ...keys,
    })),
  };
  return join(tempFolder({ "robot.json": JSON.stringify(robot), ...files }), "robot.json");
}

/**
 * A stranger's plugin in `./tally`: each of its resources reads how many have been set up since the
 * chip started. Its driver hangs while pin 12 is high.
 */
export function tallyPlugin() {
  const source = `
    static uint8_t tally_count;
    static uint8_t tally_begin(void *state, const Attachment *attachment) { tally_count++; return ACCEPTED; }
    static void tally_read(void *state, uint8_t *bytes) { bytes[0] = tally_count; }
    static void tally_tick(void *state) { while (pin_read(12)); }
    static Driver DRIVER = {.begin = tally_begin, .read = tally_read, .tick = tally_tick};`;
  return {
    "tally/package.json": JSON.stringify({
      name: "@acme/bowler-plugin-resource-tally",
      version: "1.0.0",
      type: "module",
      bowler: { kind: "resource", api: 1 },
    }),
    "tally/index.js": `export default { types: { tally: {
      id: 200, sendLength: 0, receiveLength: 1, pinCounts: [0], pinNeeds: () => [],
      firmware: { avr: ${JSON.stringify(source)} },
      configure: () => ({
        readings: { value: { type: "number" } },
        codec: () => ({ decode: ([value]) => ({ value }) }),
      }),
    } } };`,
  };
}

/** On a loaded machine the emulator runs slowly, and none of these may run out for that. */
export const PATIENT = { watchdog_ms: 30_000, timeout_ms: 30_000, ready_timeout_ms: 120_000 };

export function machine(robot: string, entry: object) {
  return {
    runtime: { startup_timeout_ms: 240_000, heartbeat_timeout_ms: 30_000 },
    providers: [{ id: "bot", robot, poll_interval_ms: 20, ...PATIENT, ...entry }],
  };
}

export async function run(robot: string, entry: object, options = {}) {
  const config = machine(robot, entry);
  const runtime = await startRuntime({ config, dataDir: tempFolder(), ...options });
  onTestFinished(() => runtime.stop());
  return {
    runtime,
    read: (device: string, signal = "value") => runtime.state.signal(`bot/${device}`, signal),
    set: (device: string, value: unknown, more = {}) =>
      runtime.call(`bot/${device}`, "set", { value, ...more }),
  };
}

/** The whole pulses in a trace, oldest first. */
export function pulsesOf({ edges }) {
  return edges.flatMap(({ high, atUs }, index) =>
    high && edges[index + 1] ? [{ atUs, widthUs: edges[index + 1].atUs - atUs }] : [],
  );
}

/** The middle width and period of the last pulses, so that one late interrupt does not count. */
export function waveOf(trace) {
  const last = pulsesOf(trace).slice(-6);
  const middle = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1];
  return {
    widthUs: middle(last.map(({ widthUs }) => widthUs)),
    periodUs: middle(last.slice(1).map(({ atUs }, index) => atUs - last[index].atUs)),
  };
}

/** Text as the edges of 8N1 on a pin. */
export function serialEdges(pin: number, text: string, baud: number) {
  const bits = [...Buffer.from(text)].flatMap((byte) =>
    Array.from({ length: 10 }, (_, bit) => Boolean(((0x200 | (byte << 1)) >> bit) & 1)),
  );
  return bits.map((high, index) => ({ pin, high, atUs: (index * 1e6) / baud }));
}

/** The text in a trace of 8N1. */
export function serialText({ edges }, baud: number) {
  const bitUs = 1e6 / baud;
  const levelAt = (time: number) => Number(edges.findLast(({ atUs }) => atUs <= time).high);
  const bytes: number[] = [];
  let busyUntil = 0;
  for (const { high, atUs } of edges) {
    if (high || atUs < busyUntil) continue;
    const bits = Array.from({ length: 8 }, (_, bit) => levelAt(atUs + (bit + 1.5) * bitUs) << bit);
    bytes.push(bits.reduce((sum, bit) => sum | bit));
    busyUntil = atUs + 9.5 * bitUs;
  }
  return Buffer.from(bytes).toString();
}
