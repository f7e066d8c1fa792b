// The process of one emulated board: it runs the chip in real time behind a pty that socat holds.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ATMEGA2560 } from "../atmega2560.js";
import { ATMEGA328P } from "../atmega328p.js";
import { Board } from "../board.js";
import type { Report, Request } from "../controls.js";
import { Memories } from "../memories.js";

/** On a busy machine the chip's time falls behind, and the port is still served. */
const MAX_SLICE_US = 5000;

/** After this long with no byte, the next is taken to come from a port that was opened anew. */
const SILENCE_MS = 1000;

const [dataDir = "", bootloader = "", chip] = process.argv.slice(2);
const report = (message: Report, then = (): void => undefined): void =>
  void process.send?.(message, then);

async function powerUp(): Promise<string> {
  const memories = new Memories(
    dataDir,
    bootloader,
    chip === "atmega2560" ? ATMEGA2560 : ATMEGA328P,
  );
  const board = new Board(memories);
  board.boot();
  const folder = mkdtempSync(join(tmpdir(), "bowler-avr-"));
  const socat = spawn("socat", ["STDIO", "PTY,link=tty,raw,echo=0"], {
    cwd: folder,
    stdio: ["pipe", "pipe", "ignore"],
    // Out of reach of Ctrl-C. It ends when its input does.
    detached: true,
  });
  process.on("exit", () => {
    socat.kill();
    rmSync(folder, { recursive: true, force: true });
    memories.save();
  });
  await once(socat, "spawn").catch(() => {
    throw new Error("socat is not on the PATH; run: sudo apt-get install socat");
  });
  socat.on("exit", () => process.exit(1));
  let heardAt = performance.now();
  socat.stdout.on("data", (bytes: Buffer) => {
    board.receive(bytes, { afterSilence: performance.now() - heardAt > SILENCE_MS });
    heardAt = performance.now();
  });

  let last = performance.now();
  setInterval(() => {
    const now = performance.now();
    const sent = board.run(Math.min(1000 * (now - last), MAX_SLICE_US));
    last = now;
    // As on a real port, what nobody reads is lost.
    if (sent.length > 0 && !socat.stdin.writableNeedDrain) socat.stdin.write(sent);
  }, 1);

  process.on("message", ({ id, name, args }: Request) => {
    try {
      report({ id, value: Reflect.apply(board[name].bind(board), undefined, args) });
    } catch (error) {
      report({ id, error: (error as Error).message });
    }
  });
  const port = join(folder, "tty");
  while (!existsSync(port)) await sleep(5);
  return port;
}

for (const event of ["disconnect", "SIGTERM"]) process.on(event, () => process.exit(0));
// Ctrl-C reaches the whole group, and the board must outlast its owner's safe state.
process.on("SIGINT", () => undefined);

await powerUp().then(
  (port) => report({ port }),
  (error: unknown) => report({ failure: (error as Error).message }, () => process.exit(1)),
);
