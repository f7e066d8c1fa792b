// The host's whole drive and the compiled firmware, both on the time of a stepped emulator.
import { setImmediate } from "node:timers/promises";
import { onTestFinished } from "vitest";
import type { I2cTarget } from "../../packages/bowler-plugin-simulator-avr/src/i2c-wires.js";
import { VirtualClock } from "../../packages/core/src/base/virtual-clock.js";
import { driveEndpoint } from "../../packages/core/src/providers/robot/boards/connect-board.js";
import {
  encodeFrame,
  FrameDecoder,
} from "../../packages/core/src/providers/robot/boards/links/serial-framing.js";
import { bootedBoard, type BoardOptions, type BoardType } from "./stepped-board.js";

export * from "../../packages/bowler-plugin-resource-i2c/src/testing/chips.js";
export { RegisterChip } from "../../packages/bowler-plugin-simulator-avr/src/register-chip.js";

export const I2C = "@bowler-sdk/bowler-plugin-resource-i2c";
const SLICE_US = 250;
const PATIENCE_MS = 5000;

/** A stranger's plugin in `./chips`, from the text of its I2C types. */
export function chipPlugin(types: string) {
  const manifest = { name: "bowler-plugin-resource-chips", version: "1.0.0", type: "module" };
  return {
    "chips/package.json": JSON.stringify({ ...manifest, bowler: { kind: "resource", api: 1 } }),
    "chips/index.js": `export default { types: {}, i2cTypes: { ${types} } };`,
  };
}

export async function i2cBench(
  resources: Record<string, object>,
  chips: Record<number, I2cTarget>,
  { type = "uno", ...options }: BoardOptions & { type?: BoardType } = {},
) {
  const ofPlugin = Object.entries(resources).map(([name, keys]) => [
    name,
    { plugin: I2C, ...keys },
  ]);
  const { board, plan } = await bootedBoard(type, Object.fromEntries(ofPlugin), options);
  for (const [address, chip] of Object.entries(chips)) board.i2c.plug(Number(address), chip);
  const nowMs = () => board.status().nowUs / 1000;
  const clock = new VirtualClock({ startMs: nowMs() });
  const decoder = new FrameDecoder();
  const sent: Uint8Array[] = [];
  const logs: string[] = [];
  let listener;
  const link = {
    name: "the stepped board",
    transitMs: 0,
    noiseBytes: 0,
    listen: (given) => void (listener = given),
    close: async () => undefined,
    send(frame: Uint8Array) {
      sent.push(frame);
      board.receive(encodeFrame(frame));
    },
  };

  /** Lets time pass until the condition holds, which is tested four times a millisecond. */
  async function until(condition: () => unknown) {
    for (const end = nowMs() + PATIENCE_MS; !condition();) {
      if (nowMs() > end) throw new Error(`never: ${condition}\n${logs.join("\n")}`);
      for (const frame of decoder.push(Buffer.from(board.run(SLICE_US)))) listener.frame(frame);
      await clock.advanceTo(nowMs());
      await setImmediate();
    }
  }

  async function finish<Result>(work: Promise<Result>) {
    let isSettled = false;
    void Promise.allSettled([work]).then(() => (isSettled = true));
    await until(() => isSettled);
    return work;
  }

  const open = async () => link;
  const endpoint = {
    claim: "stepped",
    open,
    candidates: async () => [{ isSameBoard: true, open }],
  };
  const settings = { watchdog_ms: 200, boot_timeout_ms: 4000, never_flash: true };
  const context = {
    clock,
    signal: new AbortController().signal,
    log: (level, message) => logs.push(`${level}: ${message}`),
    task: (_, work) => work({ update() {} }),
  };
  const connecting = driveEndpoint(plan, { endpoint, baud: 500_000 }, settings, context);
  // The host reads files first, which takes none of the chip's time.
  while (sent.length === 0) await Promise.race([connecting, setImmediate()]);
  const drive = await finish(connecting);
  const losses: string[] = [];
  drive.onResourceLoss?.((names, { message }) => losses.push(`${names}: ${message}`));
  onTestFinished(() => finish(drive.close()));
  const command = (commands: Record<string, unknown>) =>
    drive.write(new Map(Object.entries(commands).map(([name, value]) => [name, { value }])));
  return {
    board,
    drive,
    logs,
    losses,
    nowMs,
    until,
    finish,
    command,
    set: (commands: Record<string, unknown>) => finish(command(commands)),
    stop: (...names: string[]) => finish(drive.makeSafe(names)),
    read: (name: string) => drive.read(name).values,
    isLost: (name: string) => drive.lossOf(name) !== undefined,
    pass(ms: number, watch = () => undefined) {
      const end = nowMs() + ms;
      return until(() => (watch(), nowMs() >= end));
    },
    /** Gives the board a late copy of the last frame that held these bytes. */
    repeatFrame: (...bytes: number[]) =>
      board.receive(
        encodeFrame(sent.findLast((one) => Buffer.from(one).includes(Buffer.from(bytes)))),
      ),
    /** Lets the chip's time pass while the host does nothing at all. */
    passWithoutHost: (ms: number) => void decoder.push(Buffer.from(board.run(1000 * ms))),
    /** The writes that a chip received, without those that only choose what to read. */
    writesTo: (address: number) =>
      board
        .traceI2c()
        .filter((one) => one.address === address && one.written.length > 0 && !one.read.length)
        .map(({ written }) => written),
  };
}
