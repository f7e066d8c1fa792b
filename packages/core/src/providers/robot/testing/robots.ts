import { join } from "node:path";
import { PassThrough } from "node:stream";
import { AdppClient, createProvider, streamChannel, toArguments } from "@bowler-sdk/adpp";
import { expect, onTestFinished } from "vitest";
import { tempFolder } from "../../../../../../test/support/files.js";
import { systemClock } from "../../../base/clock.js";
import { resolveRobotEntry } from "../../../model/config/robot-entry.js";
import { robotDevices } from "../devices/robot-devices.js";
import { loadRobot } from "../load-robot.js";
import { findLocalPlugin } from "../plan/robot-plugins.js";

export const STANDARD = "@bowler-sdk/bowler-plugin-resource-standard";
export const UNO = `device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }`;
export const ARM = `limbs:
  - name: arm
    links:
      - { name: base, dh: [{ a: 100 }], limits: [-60, 60] }
      - { name: elbow, dh: [{ a: 50 }] }`;

/** A robot file: `head` from line 2, then one line for each resource, standard unless it says. */
export function robotFile(head: string, resources: string[] = [], files = {}) {
  const lines = resources.map(
    (keys) => `  - { ${keys}${keys.includes("plugin:") ? "" : `, plugin: "${STANDARD}"`} }`,
  );
  const text = ["name: test", head, `resources:${lines.length ? "" : " []"}`, ...lines].join("\n");
  return join(tempFolder({ "robot.yaml": text, ...files }), "robot.yaml");
}

/** The files of a plugin in the folder `./KIND`. */
export function pluginFiles(kind: string, code: string) {
  const manifest = { name: `bowler-plugin-${kind}-test`, version: "1.0.0", type: "module" };
  return {
    [`${kind}/package.json`]: JSON.stringify({ ...manifest, bowler: { kind, api: 1 } }),
    [`${kind}/index.js`]: code,
  };
}

/** Loads a robot in this process, and talks to it as a runtime would. */
export async function serveRobot(robot: string, entry = {}, context = {}) {
  const logs: string[] = [];
  const loaded = await loadRobot(resolveRobotEntry({ robot, ...entry }, join(robot, "..")), {
    dataDir: join(robot, "../data"),
    clock: systemClock,
    findPlugin: findLocalPlugin,
    signal: new AbortController().signal,
    log: (level, message) => logs.push(`${level}: ${message}`),
    task: (_, work) => work({ update() {} }),
    confirm: async () => false,
    ...context,
  });
  const [up, down] = [new PassThrough(), new PassThrough()];
  const provider = createProvider({ name: "robot", version: "1", devices: robotDevices(loaded) });
  const served = provider.serve(streamChannel({ input: up, output: down })).catch(() => {});
  const client = new AdppClient({
    channel: streamChannel({ input: down, output: up }),
    timeoutMs: 30_000,
  });
  let closing;
  const close = () =>
    (closing ??= (async () => {
      up.end();
      await served;
      await loaded.close();
    })());
  onTestFinished(close);
  await client.hello();
  const signals = async (deviceId: string) => (await client.readSignals({ deviceId })).values;
  return {
    client,
    logs,
    close,
    signals,
    /** Reads each device until it has got over a loss, as a runtime's polls would. */
    async readPastLoss(...deviceIds: string[]) {
      for (const deviceId of deviceIds) await expect.poll(() => signals(deviceId)).toBeDefined();
    },
    async read(deviceId: string) {
      const known = (await signals(deviceId)).filter(({ quality }) => quality !== "UNKNOWN");
      return Object.fromEntries(known.map(({ signalId, value }) => [signalId, value.value]));
    },
    async call(deviceId: string, functionName: string, args = {}) {
      const { functions } = await client.describeDevice(deviceId);
      const spec = functions.find(({ name }) => name === functionName);
      return client.call({ deviceId, functionName, args: toArguments(spec, args) });
    },
  };
}
