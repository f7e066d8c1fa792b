// A limb's group exchange over loopback UDP, beside a bare echo of 64 bytes.
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connectBoard } from "../../packages/core/src/providers/robot/boards/connect-board.js";
import { systemClock } from "../../packages/core/src/base/clock.js";
import { resolveRobotEntry } from "../../packages/core/src/model/config/robot-entry.js";
import type { Drive } from "../../packages/core/src/providers/robot/drive.js";
import { planRobotFile } from "../../packages/core/src/providers/robot/load-robot.js";
import { findLocalPlugin } from "../../packages/core/src/providers/robot/plan/robot-plugins.js";
import { compareRates, type Benchmark } from "./benchmark.js";

const JOINTS = ["base", "shoulder", "elbow"];

/** Echoes packet 0, and otherwise answers as our firmware would with nothing but servos. */
const RESPONDER = `
  const socket = require("node:dgram").createSocket("udp4");
  socket.on("message", (frame, { port }) => {
    const [packet, seq, , operation, page] = frame;
    if (packet > 2) frame.fill(0, 3)[63] = 1;
    if (packet === 1 || packet === 2) frame.set([seq, 1], 2);
    if (packet === 2) frame.fill(0, 4);
    if (packet === 2 && operation === 4) frame[3] = 11;
    if (packet === 2 && operation === 5) frame.set(page ? [6, 2, 0] : [1, 0, 1], 4);
    socket.send(frame, port, "127.0.0.1");
  });
  socket.bind(0, "127.0.0.1", () => console.log(String(socket.address().port)));
  process.stdin.on("end", () => process.exit()).resume();`;

async function armAt(port: number): Promise<Drive> {
  const folder = mkdtempSync(join(tmpdir(), "bowler-bench-"));
  const robot = join(folder, "robot.json");
  const servos = JOINTS.map((name, index) => ({
    name,
    plugin: "@bowler-sdk/bowler-plugin-resource-standard",
    type: "servo",
    pin: 16 + index,
    attach: `arm/${name}`,
  }));
  const file = {
    name: "bench",
    device: { plugin: "@bowler-sdk/bowler-plugin-device-esp32" },
    limbs: [{ name: "arm", links: JOINTS.map((name) => ({ name, dh: [{}] })) }],
    resources: servos,
  };
  writeFileSync(robot, JSON.stringify(file));
  const plan = await planRobotFile(robot, findLocalPlugin);
  rmSync(folder, { recursive: true });
  return connectBoard(plan, { udp: `127.0.0.1:${port}` }, resolveRobotEntry({ robot }, folder), {
    clock: systemClock,
    dataDir: folder,
    findPlugin: findLocalPlugin,
    signal: new AbortController().signal,
    log: (level, message) => console.error(level, message),
    task: (_, work) => work({ update: () => undefined }),
    confirm: () => Promise.resolve(false),
  });
}

export const boards: Benchmark = {
  name: "boards",
  async run() {
    const responder = spawn(process.execPath, ["-e", RESPONDER], {
      stdio: ["pipe", "pipe", "inherit"],
    });
    const port = Number(String((await once(responder.stdout, "data"))[0]));
    const socket = createSocket("udp4");
    socket.connect(port, "127.0.0.1");
    await once(socket, "connect");
    let echoed = (): void => undefined;
    socket.on("message", () => echoed());
    const frame = Buffer.alloc(64);
    const drive = await armAt(port);
    let angle = 0;
    try {
      const { bare, group } = await compareRates({
        bare: () =>
          new Promise<void>((resolve) => {
            echoed = resolve;
            socket.send(frame);
          }),
        group: () => drive.write(new Map(JOINTS.map((name) => [name, { value: angle++ % 180 }]))),
      });
      const measure = "Group exchange of three servos over loopback UDP";
      return [{ measure, value: group, unit: "/s", baseline: bare, target: { atLeast: 0.5 } }];
    } finally {
      await drive.close();
      socket.close();
      responder.stdin.end();
    }
  },
};
