import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { join } from "node:path";
import { startBridge, type BridgeOptions, type RuntimeConfigInput } from "bowler-sdk";
import { expect, onTestFinished } from "vitest";
import type { Fake } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";
import { NATS_PATH, startNatsServer } from "../support/nats-server.js";
import { program } from "../support/needs.js";

process.env.PATH = NATS_PATH;
export const natsServer = program("nats-server", "nats-server");

export async function server(...options: Parameters<typeof startNatsServer>) {
  const started = await startNatsServer(...options);
  onTestFinished(async () => void (await started.kill()));
  return started;
}

/** Serves `fake` as `lab.p`, from this process. */
export async function bridge(
  url: string,
  fake: Fake,
  config: RuntimeConfigInput = {},
  options: Partial<BridgeOptions> = {},
) {
  const started = await startBridge({
    nats: { url, subject: "lab" },
    config: { providers: [fake.entry], ...config },
    dataDir: tempFolder(),
    ...options,
  });
  onTestFinished(() => started.stop());
  return started;
}

/** Runs `bowler bridge` in a process of its own. */
export async function bridgeProcess(args: string[], nodeFlags: string[] = []) {
  const command = [
    ...nodeFlags,
    join(repoRoot, "dist/entries/bowler.js"),
    "bridge",
    "--data-dir",
    tempFolder(),
    ...args,
  ];
  const child = spawn(process.execPath, command);
  const exited = once(child, "close");
  onTestFinished(async () => void (child.kill("SIGCONT"), child.kill(), await exited));
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  await expect.poll(() => log).toMatch(/Bridge Ready|ERROR:/);
  return { child, exited, log: () => log };
}

/** The arguments of `bowler bridge` that serve `fake` as `lab.p`. */
export function serving(url: string, { entry }: Fake) {
  const { command, args } = entry as { command: string; args: string[] };
  return ["--nats", url, "--subject", "lab.p", "--", command, ...args];
}

export function remoteEntry(url: string, settings = {}) {
  return {
    id: "far",
    nats: { url, subject: "lab.p" },
    restart_policy: { backoff_ms: [50, 50, 50], probe_interval_ms: 100 },
    ...settings,
  };
}

/** A runtime whose provider `far` is `lab.p`. */
export function control(url: string, config: RuntimeConfigInput = {}, settings = {}) {
  return runMachine([], { ...config, providers: [remoteEntry(url, settings)] });
}

/** A cable to `port` that can be pulled. As with a real one, what was sent meanwhile arrives later. */
export async function cable(port: number) {
  const held = { up: false, down: false };
  const ways = new Set<{ way: "up" | "down"; to: Socket; backlog: (Buffer | "end")[] }>();
  const pass = () => {
    for (const { way, to, backlog } of ways) {
      if (!held[way])
        for (const item of backlog.splice(0)) void (item === "end" ? to.end() : to.write(item));
    }
  };
  const proxy = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect({ port, host: "127.0.0.1", allowHalfOpen: true });
    for (const [way, from, to] of [
      ["up", near, far],
      ["down", far, near],
    ] as const) {
      const backlog: (Buffer | "end")[] = [];
      const take = (item: Buffer | "end") => (backlog.push(item), pass());
      ways.add({ way, to, backlog });
      from
        .setNoDelay()
        .on("data", take)
        .on("end", () => take("end"))
        .on("error", () => {});
    }
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    proxy.close();
    for (const { to } of ways) to.destroy();
  });
  return {
    url: `nats://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
    hold: (which = { up: true, down: true }) => void Object.assign(held, which),
    mend: () => (Object.assign(held, { up: false, down: false }), pass()),
  };
}
