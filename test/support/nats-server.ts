import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter } from "node:path";

/** Debian puts the server in /usr/sbin, which is not on every user's PATH. */
export const NATS_PATH = [process.env.PATH, "/usr/sbin"].join(delimiter);

export interface NatsServer {
  readonly port: number;
  readonly url: string;
  kill(): Promise<unknown>;
}

/** A real NATS server on loopback. By default the system chooses its port. */
export async function startNatsServer(
  flags: readonly string[] = [],
  wantedPort = -1,
): Promise<NatsServer> {
  const args = ["--addr", "127.0.0.1", "--port", String(wantedPort), ...flags];
  const child = spawn("nats-server", args, { env: { PATH: NATS_PATH } });
  const exited = once(child, "close");
  const port = await new Promise<number>((resolve, reject) => {
    let log = "";
    child.stderr.on("data", (chunk: Buffer) => {
      log += chunk.toString();
      const listening = /client connections on \S+:(\d+)[^]*Server is ready/.exec(log);
      if (listening) resolve(Number(listening[1]));
    });
    exited.then(() => reject(new Error(`nats-server ended: ${log}`)), reject);
  });
  return { port, url: `nats://127.0.0.1:${port}`, kill: () => (child.kill("SIGKILL"), exited) };
}
