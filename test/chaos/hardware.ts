// What the whole-machine chaos test drives. It outlives the runtime, as hardware does.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { parseMap, ReferenceTarget } from "bowler-sdk/vloop";
import { onTestFinished } from "vitest";
import { FakeBoard } from "../../packages/core/src/providers/robot/boards/testing/fake-board.js";
import { overUdp, Wire } from "../../packages/core/src/providers/robot/boards/testing/wires.js";
import { automationWith } from "../http/served.js";
import { script } from "../scripts/support.js";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { component } from "../vloop/support.js";
import { RESTARTING } from "./rounds.js";

const PLUGIN = 'plugin: "@bowler-sdk/bowler-plugin-resource-standard"';
const ROBOT = `name: r
device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }
resources:
  - { name: lamp, ${PLUGIN}, type: digital_out, pin: 13 }
  - { name: wheel, ${PLUGIN}, type: encoder, pins: [2, 3] }`;
const HEATER = component("heater", "Heater", [{ name: "on", type: "Bool" }]);
const MAP = parseMap(
  JSON.stringify([{ version: [0, 1, 0] }, component("o", "Root", [], [HEATER])]),
);

/** The tree and the script each switch on every output, again and again, whatever they are told. */
const DRIVES = [
  ["pump/motor", "set_speed", { rpm: 1 }],
  ["robot/lamp", "set", { value: true }],
  ["loop/o.heater", "set_on", { value: true }],
];
const TREE = DRIVES.map(
  ([handle, name, args]) =>
    `<Repeat num_cycles="-1"><ForceSuccess><Sequence><Sleep msec="10"/><CallDevice device_handle="${handle}" function_name="${name}" args='json:${JSON.stringify(args)}'/></Sequence></ForceSuccess></Repeat>`,
).join("");
const SCRIPT = `await Promise.all(${JSON.stringify(DRIVES)}.map(async (drive) => {
  for (;;) await call(...drive).catch(() => {}).then(() => new Promise((go) => setTimeout(go, 15)));
}));`;

/** `sent()` has, for each output, whether each command since `forget()` drove it. */
export async function assembleHardware() {
  const folder = tempFolder({ "robot.yaml": ROBOT, safe: "o.heater.on: false" });
  const pump = fakeProvider("pump", {}, RESTARTING);
  const button = { devices: [{ id: "motor", functions: [], staleAfterMs: 1000 }] };
  const panel = fakeProvider("panel", button, RESTARTING);

  const board = FakeBoard.identified();
  board.lengths[8] = [0, 4];
  const wire = new Wire(board);
  const { carry } = wire;

  const memory = join(folder, "memory");
  const heater: boolean[] = [];
  const onEvent = ({ values }) => heater.push(values.on);
  const startTarget = () => ReferenceTarget.start({ map: MAP, memory, quirks: true, onEvent });
  let target = await startTarget();
  onTestFinished(() => target.stop());

  const { restart_policy } = RESTARTING;
  const connection = { udp: `127.0.0.1:${await overUdp(wire)}` };
  const vloop = { memory, safe_preset: join(folder, "safe"), probe_interval_ms: 50 };
  const config = {
    runtime: { data_dir: tempFolder(), shutdown_timeout_ms: 500 },
    polling: { interval_ms: 25 },
    providers: [
      pump.entry,
      panel.entry,
      { id: "robot", robot: join(folder, "robot.yaml"), connection, restart_policy },
      { id: "loop", vloop, restart_policy },
    ],
    safety: { stop_chain: { status: { signal: "panel/motor/estop", active: true } } },
    automation: automationWith(`<Parallel>${TREE}</Parallel>`, {
      tick_rate_hz: 100,
      max_consecutive_call_failures: 1_000_000,
    }),
  };

  return {
    setUp: { config, script: script(SCRIPT) },
    pump,
    panel,
    sent: () => ({
      pump: pump.ran().map((call) => call !== "motor.safe_state()"),
      robot: board.pins.map((event) => event.endsWith("value=1")),
      loop: [...heater],
    }),
    forget(...outputs: string[]) {
      if (outputs.includes("pump")) pump.forget();
      if (outputs.includes("robot")) board.pins.length = wire.requests.length = 0;
      if (outputs.includes("loop")) heater.length = 0;
    },
    isHeaterOn: () => target.active("o.heater.on") === true,
    rebootBoard: () => board.reboot(),
    muteBoard: (isMute: boolean) => void (wire.carry = isMute ? () => {} : carry),
    async restartTarget() {
      await target.stop();
      heater.length = 0;
      // As a launcher does. In the old queues, a command that is being written could reach the new run.
      rmSync(memory);
      target = await startTarget();
    },
  };
}
