// Real firmware on an emulated chip in this process, under the host's own session. The chip's time
// passes only when asked, so every figure is exact however busy the machine is.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Command, Values } from "@bowler-sdk/plugins";
import { ATMEGA2560 } from "../../packages/bowler-plugin-simulator-avr/src/atmega2560.js";
import { ATMEGA328P } from "../../packages/bowler-plugin-simulator-avr/src/atmega328p.js";
import { Board } from "../../packages/bowler-plugin-simulator-avr/src/board.js";
import type { Stimulus } from "../../packages/bowler-plugin-simulator-avr/src/controls.js";
import { Memories } from "../../packages/bowler-plugin-simulator-avr/src/memories.js";
import { systemClock } from "../../packages/core/src/base/clock.js";
import { makeContact } from "../../packages/core/src/providers/robot/boards/contact.js";
import {
  asOfferedBy,
  collectDrivers,
} from "../../packages/core/src/providers/robot/boards/drivers.js";
import type {
  Link,
  LinkListener,
} from "../../packages/core/src/providers/robot/boards/links/link.js";
import {
  encodeFrame,
  FrameDecoder,
} from "../../packages/core/src/providers/robot/boards/links/serial-framing.js";
import { Session } from "../../packages/core/src/providers/robot/boards/session.js";
import { planRobotFile } from "../../packages/core/src/providers/robot/load-robot.js";
import type { RobotPlan } from "../../packages/core/src/providers/robot/plan/plan.js";
import { findLocalPlugin } from "../../packages/core/src/providers/robot/plan/robot-plugins.js";

const BOOTLOADERS = "/usr/share/arduino/hardware/arduino/avr/bootloaders";
const CHIPS = {
  uno: { model: ATMEGA328P, bootloader: "optiboot/optiboot_atmega328.hex" },
  mega: { model: ATMEGA2560, bootloader: "stk500v2/stk500boot_v2_mega2560.hex" },
};
const POLL_US = 20_000;
/** After this long the host would send the frame again. */
const PATIENCE_US = 50_000;

export type BoardType = keyof typeof CHIPS;

export interface BoardOptions {
  readonly image?: string | URL;
  readonly files?: Record<string, string>;
}

export interface SteppedBoard {
  readonly board: Board;
  readonly session: Session;
  readonly frames: { sent: number; answered: number };
  /** Lets the chip's time pass, with the host polling every 20 ms, or as fast as it can. */
  readonly pass: (ms: number, options?: { flatOut?: boolean }) => Promise<void>;
  readonly set: (name: string, command: Command | number) => Promise<void>;
  readonly read: (name: string) => Values & { fault?: string; origin?: number };
}

/** Resources are standard unless they name a plugin. `image` is a HEX file to run in place of a build, and `files` lie beside the robot file. */
export async function steppedBoard(
  type: BoardType,
  resources: Record<string, object>,
  options: BoardOptions = {},
): Promise<SteppedBoard> {
  const { board, plan } = await bootedBoard(type, resources, options);
  return connect(board, plan);
}

/** A board that runs the firmware for these resources, and has no host yet. */
export async function bootedBoard(
  type: BoardType,
  resources: Record<string, object>,
  { image, files: plugins }: BoardOptions = {},
): Promise<{ board: Board; plan: RobotPlan }> {
  const folder = mkdtempSync(join(tmpdir(), "bowler-stepped-"));
  try {
    for (const [name, text] of Object.entries(plugins ?? {})) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    const plan = await planOf(type, resources, folder);
    const { model, bootloader } = CHIPS[type];
    const files = [image ?? (await build(plan)), join(BOOTLOADERS, bootloader)];
    const hex = join(folder, "all.hex");
    writeFileSync(hex, files.map((file) => readFileSync(file, "ascii")).join("\n"));
    const memories = Object.assign(new Memories(folder, hex, model), { save: () => undefined });
    const board = new Board(memories);
    board.boot();
    board.run(5000);
    return { board, plan };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The edges of an encoder that turns steadily, forwards if `edges` is positive. */
export function turning(
  [first, second]: readonly [number, number],
  edges: number,
  perSecond: number,
  startUs = 0,
): Stimulus["edges"] {
  // The pull-ups hold both high at rest.
  const [leading, trailing] = edges > 0 ? [first, second] : [second, first];
  return Array.from({ length: Math.abs(edges) }, (_, step) => ({
    pin: step % 2 === 0 ? leading : trailing,
    high: step % 4 >= 2,
    atUs: startUs + (1e6 * step) / perSecond,
  }));
}

function planOf(
  type: BoardType,
  resources: Record<string, object>,
  folder: string,
): Promise<RobotPlan> {
  const robot = {
    name: "bench",
    device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type },
    toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" },
    resources: Object.entries(resources).map(([name, keys]) => ({
      name,
      plugin: "@bowler-sdk/bowler-plugin-resource-standard",
      ...keys,
    })),
  };
  writeFileSync(join(folder, "robot.json"), JSON.stringify(robot));
  return planRobotFile(join(folder, "robot.json"), findLocalPlugin);
}

async function build(plan: RobotPlan): Promise<string> {
  const [firmware, toolchain] = [plan.device?.firmware, plan.toolchain?.plugin];
  if (!firmware || !toolchain) throw new Error("the robot has no firmware to build");
  const { of, spare } = await collectDrivers(plan);
  const drivers = [...new Set(of.values()), ...spare];
  const cacheDir = join(process.env.BOWLER_HOME ?? tmpdir(), "bowler-stepped-builds");
  const job = { target: firmware.target, cacheDir, progress: () => undefined };
  return toolchain.compile(await firmware.generate({ drivers, baud: 500_000 }), job);
}

async function connect(board: Board, plan: RobotPlan): Promise<SteppedBoard> {
  const frames = { sent: 0, answered: 0 };
  const nowUs = (): number => board.status().nowUs;
  const clock = { ...systemClock, now: () => nowUs() / 1000 };
  const options = { clock, watchdogMs: 500, bootTimeoutMs: 4000 };
  const { rpc, capabilities } = await makeContact(linkTo(board, frames), options);
  const drivers = await collectDrivers(plan);
  const offered = plan.boardResources.map((resource) => {
    const offer = capabilities && asOfferedBy(capabilities, resource, drivers);
    if (!offer) throw new Error(`the firmware lacks the type of ${resource.name}`);
    return offer;
  });
  const session = await Session.open(rpc, capabilities, offered, options);
  const [refusal] = session.refusals;
  if (refusal) throw new Error(`${refusal.resource.name} was refused: ${refusal.reason}`);
  return {
    board,
    session,
    frames,
    async pass(ms, { flatOut = false } = {}) {
      for (const end = nowUs() + 1000 * ms; nowUs() < end;) {
        if (!flatOut) board.run(Math.min(POLL_US, end - nowUs()));
        await session.poll();
      }
    },
    set: (name, command) =>
      session.write(new Map([[name, typeof command === "number" ? { value: command } : command]])),
    read(name) {
      const member = session.members.get(name);
      return { ...member?.readings, ...member?.codec.condition?.() };
    },
  };
}

function linkTo(board: Board, frames: SteppedBoard["frames"]): Link {
  const decoder = new FrameDecoder();
  let listener: LinkListener | undefined;
  return {
    name: "the stepped board",
    transitMs: 0,
    noiseBytes: 0,
    listen: (given) => void (listener = given),
    close: () => Promise.resolve(),
    send(frame) {
      frames.sent++;
      board.receive(encodeFrame(frame));
      for (let waited = 0; waited < PATIENCE_US; waited += 100) {
        const [reply] = decoder.push(Buffer.from(board.run(100)));
        if (!reply) continue;
        frames.answered++;
        return queueMicrotask(() => listener?.frame(reply));
      }
    },
  };
}

/** The firmware's text for a robot file, with the spare drivers whose ids the protocol fixes. */
export async function standardProgram(robot: string): Promise<string | undefined> {
  const plan = await planRobotFile(robot, findLocalPlugin);
  const { of, spare } = await collectDrivers(plan);
  const drivers = [...of.values(), ...spare.filter(({ id }) => id <= 11)];
  return plan.device?.firmware?.generate({ drivers, baud: 500_000 });
}
